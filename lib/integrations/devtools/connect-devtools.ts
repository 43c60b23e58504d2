import { from, skip } from 'rxjs';
import type { AnyContextStore, StoreEvent } from '../../index';
import { emptyState, readState, show, spaceOf, type State, withChange } from './state';

/** The options of {@link connectDevtools}. */
export interface DevtoolsOptions {
  /** The store's name in the extension. Default `'rx-context-store'`. */
  name?: string;
}

interface Action {
  readonly type: string;
  readonly [detail: string]: unknown;
}

interface Extension {
  connect(options: { name: string; features: Record<string, boolean> }): {
    init(state: State): void;
    send(action: Action, state: State): void;
  };
}

/**
 * Shows the store's changes and state in the Redux DevTools extension, with encrypted values
 * masked. Without the extension it does nothing. Returns a function that disconnects.
 *
 * @example
 * if (isDevMode()) connectDevtools(store);
 */
export function connectDevtools(
  store: AnyContextStore,
  { name = 'rx-context-store' }: DevtoolsOptions = {},
): () => void {
  const { __REDUX_DEVTOOLS_EXTENSION__: extension } = globalThis as {
    __REDUX_DEVTOOLS_EXTENSION__?: Extension;
  };
  if (!extension) return () => undefined;

  // Features left out are off. Time travel would write old values to disk and to other tabs.
  const monitor = extension.connect({ name, features: { pause: true, export: true } });
  let loaded = false;
  let state = emptyState(store);
  const read = (): State => (loaded ? readState(store) : emptyState(store));
  monitor.init(state);

  const subscription = store.events$.subscribe((event) => {
    if (event.type === 'erased') {
      state = read();
      // Starts the history again, which still held the user's values.
      monitor.init(state);
    } else if (event.type === 'change') {
      state = withChange(state, event);
    }
    monitor.send(toAction(event), state);
  });
  if (subscription.closed) return () => undefined;

  const refresh = (type: string): void => {
    state = read();
    monitor.send({ type }, state);
  };
  subscription.add(store.identity$.pipe(skip(1)).subscribe(() => refresh('identity')));
  subscription.add(
    from(store.ready()).subscribe(() => {
      loaded = true;
      refresh('ready');
    }),
  );
  return () => subscription.unsubscribe();
}

function toAction(event: StoreEvent): Action {
  switch (event.type) {
    case 'change':
      return {
        type: `${event.cause} ${spaceOf(event)} ${event.key}`,
        remote: event.remote,
        oldValue: show(event.oldValue, event.storage),
        newValue: show(event.newValue, event.storage),
      };
    case 'error':
      // Not its cause, which may quote a value.
      return { type: `error ${event.error.code}`, message: event.error.message };
    default:
      return { ...event };
  }
}
