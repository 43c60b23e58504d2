import { combineLatest, distinctUntilChanged, Subscription } from 'rxjs';
import { closedSession, type Closed } from '../../add-ons/closed-session';
import type { AnyContextStore } from '../../api';
import { isObject } from '../../model/kinds';
import {
  aBoolean,
  expecting,
  named,
  readOptions,
  withMethods,
} from '../../model/options/option-reader';
import { portOf } from '../../store/port';
import { openFrame } from './frame';
import { openPanel } from './panel';
import { openSource } from './source';

/** The options of {@link mountInspector}. */
export interface InspectorOptions {
  /** The element to put the panel in. By default it opens from a button in the window's corner. */
  target?: Element;
  /** Also lists the entries of other users and subjects, without their values. */
  everyone?: boolean;
}

// An element of another frame is no instance of this one's `Element`.
const anElement = expecting<Element>(
  'an element',
  (value) => isObject(value) && value['nodeType'] === 1,
);

/**
 * Shows what the store holds for the device and the active identity, in a panel on the page.
 * Returns a function that removes it, as destroying the store does. On a server it does nothing.
 *
 * @example
 * if (isDevMode()) mountInspector(store);
 */
export function mountInspector(store: AnyContextStore, options?: InspectorOptions): () => void {
  named('store', store, withMethods('eraseUser'));
  const port = portOf(store, 'mountInspector');
  const shape = { target: anElement, everyone: aBoolean };
  const { target, everyone = false } = readOptions(options, '', shape, port.log.warn);
  if (typeof document === 'undefined' || port.everyone.isDestroyed()) return () => undefined;

  const { outsideApp } = port.page;
  const frame = outsideApp(() => openFrame(target));
  const mounted = new Subscription(frame.remove);
  let shown = Subscription.EMPTY;

  // A panel serves one identity and is then thrown away, so no part of it has to forget anything.
  function replacePanel(closed: Closed): void {
    shown.unsubscribe();
    const identity = { user: store.activeUser, subject: store.activeSubject };
    const source = openSource(store, { identity, closed, everyone });
    shown = outsideApp(() => openPanel(source, frame));
  }

  mounted.add(() => shown.unsubscribe());
  mounted.add(
    combineLatest([closedSession(port).pipe(distinctUntilChanged()), store.identity$]).subscribe(
      ([closed]) => replacePanel(closed),
    ),
  );
  mounted.add(store.identity$.subscribe({ complete: () => mounted.unsubscribe() }));
  return () => mounted.unsubscribe();
}
