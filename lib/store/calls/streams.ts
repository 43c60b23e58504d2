import { distinctUntilChanged, map } from 'rxjs';
import type { Untyped } from '../../api/entries';
import type { Streams } from '../../api/streams';
import { fromContent } from '../../engine/entries/convert';
import { atPath, partOf } from '../../engine/graph/at-path';
import { writesAt } from '../../engine/graph/writes-at';
import { isListed, liveKeys } from '../../engine/reading/live-keys';
import type { View } from '../../engine/reading/view';
import { UNOWNED, type Place } from '../../engine/reading/watcher';
import { isPlainObject, type Fields } from '../../model/kinds';
import { toBoundary, toKey, toPrefix } from '../../model/options/arguments';
import { parsePath } from '../../model/values/path';
import type { Context } from './context';

export function streamCalls(
  view: View,
  { guard, platform: { clock }, memory: { watcher } }: Context,
): Streams<Untyped, Untyped> {
  function placeOf(boundaryName: unknown, key: unknown, { storage }: Fields): Place {
    const boundary = toBoundary(boundaryName);
    return {
      view,
      boundary,
      storage: view.storageFor(view.entryOf(boundary, toKey(key)), storage),
    };
  }

  return {
    select: (boundary, key, path: unknown, given) =>
      guard.stream(view, 'select', key, [undefined], () => {
        const options = guard.options(isPlainObject(path) ? path : given);
        const segments = parsePath(
          isPlainObject(path) || path === undefined ? options['dataPath'] : path,
        );
        return watcher.value$(placeOf(boundary, key, options), key).pipe(atPath(segments));
      }),

    observeData: (boundary, key, given) =>
      guard.stream(view, 'observeData', key, [], () => {
        const options = guard.options(given);
        const path = parsePath(options['dataPath']);
        const place = placeOf(boundary, key, options);
        const entry = view.entryOf(place.boundary, key);
        return watcher.value$(place, key).pipe(
          writesAt(path),
          map(({ content }) =>
            entry?.codec ? partOf(fromContent(entry, content), path) : content?.copy(path),
          ),
        );
      }),

    selectEntry: (boundary, key, options) =>
      guard.stream(view, 'selectEntry', key, [UNOWNED], () =>
        watcher.entry$(placeOf(boundary, key, guard.options(options)), key).pipe(
          map(({ value }) => value),
          distinctUntilChanged(),
        ),
      ),

    selectKeys: (boundary, prefix, options) =>
      guard.stream(view, 'selectKeys', undefined, [[]], () => {
        const start = toPrefix(prefix);
        const storage = view.storageFor(undefined, guard.options(options)['storage']);
        return watcher.list$(
          { view, boundary: toBoundary(boundary), storage },
          {
            keysIn: (scope) => liveKeys(view, scope, start, clock),
            itemAt(scope, key) {
              const record = key.startsWith(start) ? scope.valueAt(key) : undefined;
              return record && isListed(view, scope, record, clock) ? key : undefined;
            },
            // A scope keeps its keys in the order in which they came.
            isInOrder: () => true,
          },
        );
      }),
  };
}
