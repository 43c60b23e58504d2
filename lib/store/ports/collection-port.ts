import type { Observable } from 'rxjs';
import type { AnyDataApi } from '../../api';
import { nestedSpace } from '../../engine/entries/spaces';
import type { Scope } from '../../engine/graph/scope';
import { collectionRules, idsIn } from '../../engine/reading/collection-order';
import { plainValue } from '../../engine/reading/plain-value';
import { KEEP } from '../../engine/reading/reader';
import type { View } from '../../engine/reading/view';
import { toBoundary } from '../../model/options/arguments';
import type { Boundary, Storage } from '../../model/places';
import type { Context } from '../calls/context';
import type { CollectionPort } from '../port';

interface Named {
  readonly boundary: Boundary;
  readonly name: string;
  readonly storage: Storage | undefined;
}

export function collectionPort(
  parent: View,
  { platform, memory, disks, guard }: Context,
  dataApi: (view: View) => AnyDataApi,
  { boundary, name, storage }: Named,
): CollectionPort {
  const { read } = memory.versionsRead;
  const view = parent.with(nestedSpace(parent.space, name, null));
  memory.rounds.change(() => memory.spaces.register(view.space));

  const frozenAt = (scope: Scope, id: string, last: unknown): unknown =>
    (last === undefined ? plainValue(scope, id) : undefined) ??
    read(view.slotIn(scope, id), KEEP).shown?.shown(last);

  return {
    items: dataApi(view),
    newId: () => platform.stamps.next(),
    attempt: (call, id, fallback, work) => guard.attempt(view, call, id, fallback, work),
    refresh(id) {
      // A page that has missed an erase must not take in what a later sign-in wrote.
      disks.generations.refresh(view.signIn.user);
      const scope = view.findScope(toBoundary(boundary), view.storageFor(undefined, storage));
      if (scope) disks.refresh(scope.address, id, 'part');
    },
    list() {
      const scope = view.scope(boundary, storage);
      return idsIn(scope).flatMap((id) => {
        const { shown } = read(view.slotIn(scope, id));
        return shown ? [shown.copy()] : [];
      });
    },
    list$: guard.stream(view, 'collection', name, [[]], () =>
      memory.watcher.list$(
        { view, boundary: toBoundary(boundary), storage: view.storageFor(undefined, storage) },
        collectionRules(frozenAt),
      ),
    ) as Observable<unknown[]>,
  };
}
