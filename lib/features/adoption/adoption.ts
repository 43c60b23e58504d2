import { filter, merge } from 'rxjs';
import type { Entry } from '../../engine/entries/entry';
import { readOldItem, timeLeft } from '../../engine/entries/old-item';
import type { Slot } from '../../engine/reading/slot';
import type { View } from '../../engine/reading/view';
import { requestOf } from '../../engine/writing/request';
import { about } from '../../model/errors';
import { isTombstone } from '../../model/format/record';
import { isDefaultStamp } from '../../model/format/stamp';
import { quote } from '../../model/kinds';
import { BOUNDARIES, type Boundary } from '../../model/places';
import { WHOLE } from '../../model/values/path';
import type { Engine, Feature } from '../feature';
import { itemOwner, type ItemOwner } from './item-owner';

/** How far one entry is with its item. With `moved on`, the app has written the key since. */
type Progress = 'waiting' | 'copied' | 'moved on';

interface Claim {
  /** Unknown while the entry names no item, as it may for another identity. */
  name?: string | undefined;
  text?: string | null;
  /** Whether the entry may take only a part of its item, and leave the rest to others. */
  readonly picks: boolean;
  progress: Progress;
}

/** An object or an array, even if stringified twice. Other text has parts only once it is decoded. */
const HAS_PARTS = /^[\s"]*[[{]/;

/** Takes over the plain localStorage items that entries name in `adopt`. */
export function startAdoption({ platform, memory, disks, writer }: Engine): Feature {
  const { notes, names, diskOf, keyring, device } = platform;
  const { report, warn } = platform.log;
  const { reader, spaces, identities } = memory;
  const ownerOf = (item: string): ItemOwner => itemOwner(notes, names.of('memo', 'adopter', item));
  /** Items that a key could not take, so that each is reported once. */
  const failed = new Set<string>();
  /** An entry takes an item once, though the next user may sign in before it is removed. */
  const taken = new Set<string>();
  /** For each item, the last run that worked on it. Only that one knows all who want it. */
  const lastRun = new Map<string | undefined, symbol>();

  function copy(view: View, slot: Slot, entry: Entry, name: string, text: string): Progress {
    const { records, address } = slot.scope;
    const stays = (reason: string): void =>
      warn('invalid-value', `Adopting ${quote(slot.key)}: The old item stays: ${reason}.`);
    // What `setItem` makes of `JSON.stringify(undefined)`.
    if (text === 'undefined' && typeof entry.default?.value !== 'string') return 'copied';
    const item = readOldItem(entry, text);
    const ttl = timeLeft(entry, item.data, name, device.time.now());
    if (ttl !== null && ttl <= 0) return 'copied';
    const record = records.winners.get(slot.key);
    const id = JSON.stringify([view.space.path, address.boundary, slot.key, name]);
    const hadItsTurn = taken.has(id) || records.clearedAt(slot.key) !== '';
    if (!record && !hadItsTurn) {
      const owner = ownerOf(name);
      if (!owner.admits(address)) return 'waiting';
      const request = requestOf(view, slot, 'set', WHOLE, item.value, ttl ? { ttl } : undefined);
      writer.write([{ ...request, ifAbsent: true }]);
      taken.add(id);
      owner.note(address);
      if (item.isPartial) stays('rounding, migrate, the schema or the codec has lost a part');
    }
    if (item.isPartial || !['sync', 'async'].includes(diskOf[address.storage].kind)) {
      return 'waiting';
    }
    // Also true where an earlier visit saved the copy, but ended before removing the item.
    if (reader.read(slot).saved?.text === item.content.text) return 'copied';
    // A default does not make the old value obsolete.
    const isMovedOn = record ? isTombstone(record) || !isDefaultStamp(record.stamp) : hadItsTurn;
    if (!isMovedOn) stays('the key has another value');
    return isMovedOn ? 'moved on' : 'waiting';
  }

  function claim(view: View, boundary: Boundary, entry: Entry): Claim {
    const slot = view.findSlot(boundary, entry.key, view.storageFor(entry, undefined));
    const found: Claim = { progress: 'waiting', picks: !!entry.migrate };
    try {
      const { user, subject } = view.signIn;
      const name = typeof entry.adopt === 'function' ? entry.adopt({ user, subject }) : entry.adopt;
      if (typeof name !== 'string') return found;
      found.name = name;
      const text = (found.text = notes.get(name));
      if (text === null) ownerOf(name).forget();
      if (text === null || !slot || slot.scope.loading || view.needsKey(slot)) return found;
      const attempt = JSON.stringify([slot.scope.address.id, slot.key, name]);
      if (failed.has(attempt)) return found;
      failed.add(attempt);
      found.progress = copy(view, slot, entry, name, text);
      failed.delete(attempt);
    } catch (error) {
      // Without its identity, the entry was only asked which item it might want.
      if (slot) report(about('Adopting', entry.key, error));
    }
    return found;
  }

  function adoptAll(): void {
    const run = Symbol();
    const claims: Claim[] = [];
    for (const space of spaces.all()) {
      for (const boundary of BOUNDARIES) {
        for (const entry of space.entries[boundary].all) {
          if (entry.adopt !== undefined && !entry.retired) {
            const view = memory.view.with(spaces.homeOf(entry) ?? space);
            claims.push(claim(view, boundary, entry));
          }
        }
      }
    }
    for (const { name, text, progress, picks } of claims) {
      if (progress !== 'moved on') lastRun.set(name, run);
      // An `adopt` that names no item now may name this one for another user, and want a part of it.
      const mayWant = (other: Claim): boolean =>
        other.progress === 'waiting' &&
        (other.name === undefined
          ? (picks && other.picks) || ((picks || other.picks) && HAS_PARTS.test(text ?? ''))
          : other.name === name);
      if (name === undefined || progress !== 'copied' || claims.some(mayWant)) continue;
      void disks.flush().then((saved) => {
        if (!saved || lastRun.get(name) !== run || notes.get(name) !== text) return;
        notes.remove(name);
        ownerOf(name).forget();
      });
    }
  }

  // Each of these may make an entry writable.
  const signedIn$ = identities.switched$.pipe(filter(({ user }) => user !== null));
  const keySet$ = keyring.changed$.pipe(filter(() => keyring.current.length > 0));
  merge(signedIn$, keySet$, spaces.opened$).subscribe(adoptAll);
  return { afterLoad: adoptAll };
}
