import { filter, map } from 'rxjs';
import { isLocked } from '../../engine/reading/slot';
import type { View } from '../../engine/reading/view';
import { noKey, userErased } from '../../model/errors';
import type { Address } from '../../model/format/address';
import { grouped } from '../../model/grouped';
import type { Piece } from '../../platform/byte-store';
import type { Context } from '../calls/context';
import type { BytesPort, EntryBytes } from '../port';

/** The holder of the lock may be writing 100 MB to a slow disk. */
const LOCK_TIMEOUT = 120_000;

type Place = Pick<Piece, 'address' | 'key'>;

const nameOf = ({ address, key }: Place): string => address.id + key;

export function bytesPort(view: View, context: Context): BytesPort {
  const { platform, memory, disks, features } = context;
  const { bytes, device, diskOf } = platform;
  const { rounds, graph, reader, slotAt } = memory;
  const { generations } = disks;

  function bytesAt({ address, key }: Place): EntryBytes {
    const name = nameOf({ address, key });
    const pieceAt = (id: string, index: number): Piece => {
      return { address, generation: generations.of(address.user), key, id, index };
    };
    return {
      name,
      isLockCertain: !!device.locks && diskOf[address.storage].kind === 'async',
      exclusive: (task) => features.exclusive.run(`rxcs:bytes:${name}`, LOCK_TIMEOUT, task),
      peek: () =>
        rounds.change(() => {
          const scope = graph.scopeAt(address);
          // A store that is destroyed has dropped its records.
          if (scope.loading || platform.isDestroyed) return { isGone: false };
          const record = scope.valueAt(key);
          const value = record && reader.open(slotAt(scope, key), record).shown?.copy();
          return { isGone: !record, value };
        }),
      read: (id, index) => bytes.read(pieceAt(id, index)),
      write: (id, index, piece) => bytes.write(pieceAt(id, index), piece),
      remove: (ids) => bytes.remove((piece) => nameOf(piece) === name && ids.includes(piece.id)),
    };
  }

  return {
    of(boundary, key, storage) {
      const slot = view.slot(boundary, key, storage);
      if (isLocked(slot)) noKey();
      const entry = bytesAt({ address: slot.scope.address, key });
      const account = boundary === 'device' ? undefined : view.signIn.account;
      return {
        ...entry,
        write: (...piece) => (account?.erased ? userErased() : entry.write(...piece)),
      };
    },
    async all() {
      const found = grouped(await bytes.list(), nameOf);
      return [...found.values()].map((pieces) => ({
        entry: bytesAt(pieces[0]),
        ids: [...new Set(pieces.map(({ id }) => id))],
      }));
    },
    changesIn: (collection) => {
      const isChosen = ({ space }: Address): boolean => space.at(-1)?.[0] === collection;
      const changes$ = graph.changes$.pipe(filter(({ scope }) => isChosen(scope.address)));
      return changes$.pipe(map(() => undefined));
    },
  };
}
