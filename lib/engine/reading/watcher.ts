import { defer, type Observable } from 'rxjs';
import type { EntrySnapshot } from '../../api/calls';
import { about, type Report } from '../../model/errors';
import type { Boundary, Storage } from '../../model/places';
import { WHOLE } from '../../model/values/path';
import { atPath } from '../graph/at-path';
import type { CellSource, Snapshot } from '../graph/cell';
import type { Graph } from '../graph/graph';
import { liveList, type ListRules, type ReadList } from './live-list';
import { KEEP, type Reader } from './reader';
import { shownValue, type Shown } from './shown-value';
import type { View } from './view';

/** A key, or all keys, of whichever scope a view has for this boundary and storage. */
export interface Place {
  readonly view: View;
  readonly boundary: Boundary;
  readonly storage: Storage;
}

/** Makes the cells that streams are derived from. Each follows its view's identity. */
export interface Watcher {
  /** The key's value, or else its default. */
  readonly value$: (place: Place, key: string) => Observable<Snapshot>;
  readonly entry$: (place: Place, key: string) => Observable<Snapshot>;
  readonly list$: (place: Place, rules: ListRules) => Observable<unknown>;
}

export const UNOWNED: EntrySnapshot = Object.freeze({
  state: 'absent',
  value: undefined,
  owner: null,
  needsKey: false,
});

export function createWatcher(
  graph: Pick<Graph, 'cells' | 'isSettled'>,
  readValue: Reader['read'],
  forgot$: Observable<void>,
  report: Report,
): Watcher {
  // A list keeps its items for its next subscriber, but not past a change of key or an erase.
  let lists = new WeakMap<ListRules, ReadList>();
  forgot$.subscribe(() => (lists = new WeakMap()));

  const watch = (
    { view, boundary, storage }: Place,
    key: string | null,
    variant: unknown,
    read: CellSource['read'],
  ): Observable<Snapshot> =>
    graph.cells[boundary].watch({
      key,
      owner: view,
      variant,
      scope: () => view.findScope(boundary, storage),
      read,
    });

  const show = (key: string, ...how: Parameters<typeof shownValue>): Shown => {
    try {
      return shownValue(...how);
    } catch (error) {
      report(about('Showing', key, error));
      return { value: undefined };
    }
  };

  return {
    value$(place, key) {
      const { view, boundary, storage } = place;
      const entry = view.entryOf(boundary, key);
      return watch(place, key, storage, (last) => {
        const scope = view.findScope(boundary, storage);
        const slot = scope && view.slotIn(scope, key, entry);
        const result = slot && readValue(slot, KEEP);
        const { value, content, followsChanged } = show(
          key,
          entry,
          result?.shown ?? entry?.default,
          last,
          scope === last?.scope,
        );
        return {
          known: graph.isSettled(storage) || !!scope?.isCertain(key),
          value,
          content,
          followsChanged,
        };
      });
    },

    entry$(place, key) {
      const { view, boundary, storage } = place;
      const entry = view.entryOf(boundary, key);
      let keyId: string | undefined;
      return watch(place, key, `${storage} entry`, (last) => {
        const slot = view.findSlot(boundary, key, storage);
        if (!slot) return { known: true, value: UNOWNED };
        const { scope, secret } = slot;
        const before = last?.value as EntrySnapshot<unknown> | undefined;
        const isSameOwner = scope === last?.scope;
        const result = readValue(slot, KEEP);
        const state = scope.isCertain(key) ? result.state : 'loading';
        const lastShown = { value: before?.value, content: last?.content };
        const { value, content } = show(
          key,
          entry,
          state === 'present' ? result.shown : undefined,
          lastShown,
          isSameOwner,
        );
        const needsKey = view.needsKey(slot);
        const isSame =
          isSameOwner &&
          keyId === secret?.id &&
          before?.state === state &&
          before.needsKey === needsKey &&
          Object.is(before.value, value);
        keyId = secret?.id;
        if (isSame) return { known: true, value: before, content };
        const { user, subject } = scope.address;
        const owner = (isSameOwner ? before?.owner : undefined) ?? Object.freeze({ user, subject });
        return { known: true, value: Object.freeze({ state, value, owner, needsKey }), content };
      });
    },

    list$(place, rules) {
      const { view, boundary, storage } = place;
      return defer(() => {
        const read = lists.get(rules) ?? liveList(rules);
        lists.set(rules, read);
        return watch(place, null, read, (_, changed) => ({
          known: graph.isSettled(storage),
          value: read(view.findScope(boundary, storage), changed),
        }));
      }).pipe(atPath(WHOLE));
    },
  };
}
