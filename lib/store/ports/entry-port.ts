import { filter } from 'rxjs';
import type { Scope } from '../../engine/graph/scope';
import type { View } from '../../engine/reading/view';
import { requestOf } from '../../engine/writing/request';
import { fail, isStoreError, type ErrorCode } from '../../model/errors';
import { toBoundary } from '../../model/options/arguments';
import type { Boundary, Storage } from '../../model/places';
import { WHOLE } from '../../model/values/path';
import type { Context } from '../calls/context';
import type { EntryPort } from '../port';

interface Named {
  readonly boundary: Boundary;
  readonly key: string;
  readonly storage: Storage | undefined;
}

const REMEDIES: Partial<Record<ErrorCode, string>> = {
  'invalid-value': 'Name that part in "omit".',
  'limit-exceeded': 'Name that part in "omit", and keep large data with files().',
  'storage-full': 'Delete other values, raise maxSize, or name a large part in "omit".',
};

export function entryPort(
  view: View,
  { platform, memory, disks, writer, guard }: Context,
  named: Named,
): EntryPort {
  const { graph, versionsRead } = memory;
  const { boundary, key } = named;
  const declaration = view.space.entries[toBoundary(boundary)].get(key);
  const storage = view.storageFor(declaration, named.storage);
  const findScope = (): Scope | undefined => view.findScope(boundary, storage);
  let refusal: ErrorCode | undefined;

  return {
    id: JSON.stringify([view.space.path, boundary, storage, key]),
    declaration,
    storage,
    isPinned: boundary === 'device' || !!view.pin,
    owner() {
      if (boundary === 'device') return 'device';
      const { account, subject } = view.signIn;
      return JSON.stringify([account?.id, boundary === 'subject' && subject]);
    },
    refresh() {
      const scope = findScope();
      if (scope) disks.refresh(scope.address, key, 'part');
    },
    saveChange: (last, next, ttl) =>
      guard.attempt(view, 'Saving', key, false, () => {
        const slot = view.slot(boundary, key, storage);
        const lifetime = ttl === undefined ? undefined : { ttl };
        try {
          writer.write([{ ...requestOf(view, slot, 'diff', WHOLE, next, lifetime), last }]);
        } catch (error) {
          const remedy = isStoreError(error) && REMEDIES[error.code];
          if (!remedy) throw error;
          // A host saves on each keystroke, and would hear the same each time.
          if (refusal === error.code) return false;
          refusal = error.code;
          fail(error.code, `${error.message} What was saved before stays. ${remedy}`, error.cause);
        }
        refusal = undefined;
        return true;
      }),
    wasDeleted() {
      const { records } = view.scope(boundary, storage);
      const record = records.winners.get(key);
      return record ? record.kind === 'delete' : records.clearedAt(key) !== '';
    },
    lastWrite() {
      const stamp = findScope()?.valueAt(key)?.stamp;
      return stamp === undefined ? undefined : { stamp, isOwn: platform.stamps.isOwn(stamp) };
    },
    deleted$: graph.changes$.pipe(
      filter((change) => change.key === key && change.scope === findScope()),
      filter(({ after }) => !after || after.kind === 'delete'),
    ),
    followClears() {
      const scope = findScope();
      const clearedAt = (): string => scope?.records.clearedAt(key) ?? '';
      const before = clearedAt();
      return {
        own$: graph.batches$.pipe(
          filter((batch) => batch.scope === scope),
          filter(({ records }) =>
            records.some((record) => record.kind === 'clear' && key.startsWith(record.key)),
          ),
        ),
        hasHappened: () => clearedAt() > before,
      };
    },
    forgetVersion() {
      const slot = view.findSlot(boundary, key, storage);
      if (slot) versionsRead.forget(slot);
    },
  };
}
