import { decodeHeader, decodeRecords, encodeCommit } from '../../model/format/commit-text';
import { isQuotaError } from '../../model/errors';
import { isTombstone } from '../../model/format/record';
import { RecordSet } from '../../model/format/record-set';
import { hasTransactions, Rows, type AsyncStorageLike } from './async-storage-rows';
import type { AsyncDisk, Part } from './backend';
import { rowsToReplace, shrinkRows } from './shrink-rows';

/** A commit's name up to its id. The commits of one store, scope and generation share it. */
const GROUP = /^rxcs:\["(?:[^"\\]|\\.)*","commit",.*,(?="[^"]*"]$)/s;

const groupOf = (name: string): string | undefined => GROUP.exec(name)?.[0];

/**
 * An AsyncStorage as a disk. When that is full, there is no localStorage in which a delete could
 * wait and no room for compaction, so the disk makes room by itself.
 */
export function asyncStorageDisk(storage: AsyncStorageLike): AsyncDisk {
  const rows = new Rows(storage);
  const remove = (name: string): Promise<unknown> => storage.removeItem(name);
  const inPlace = {
    get: (name: string) => rows.read(name),
    set: (name: string, text: string) => rows.replace(name, text),
    remove,
  };
  /** The order in which rows were written since the app started. Ids follow a clock, and may lie. */
  const order = new Map<string, number>();
  /** By group, removals that were carried out in place, and for which there was still no room. */
  const unwritten = new Map<string, RecordSet>();
  /** Groups that have not been written to since they were shrunk. */
  const shrunk = new Set<string>();
  let writes = 0;
  /** Nothing else may change the rows while they are being shrunk. */
  const gate = new Gate();

  async function write(name: string, text: string): Promise<Part[] | undefined> {
    const group = groupOf(name) ?? '';
    const parts = await rows.write(name, withoutRemoved(text, unwritten.get(group)));
    for (const [part] of parts ?? [[name]]) order.set(part, ++writes);
    shrunk.delete(group);
    return parts;
  }

  /** Saves a commit in the room of the values that it replaces, as after deleting a field. */
  async function writeOver(others: string[], name: string, given: string): Promise<boolean> {
    const group = groupOf(name) ?? '';
    const text = withoutRemoved(given, unwritten.get(group));
    const replaced = await rowsToReplace(inPlace, others, text);
    if (replaced.length === 0 || !(await rows.replaceTogether([...replaced, [name, text]]))) {
      return false;
    }
    order.set(name, ++writes);
    shrunk.delete(group);
    return true;
  }

  async function makeRoomAndWrite(name: string, text: string): Promise<Part[] | undefined> {
    const own = groupOf(name);
    const records = own ? decodeRecords(text) : [];
    // A batch that also writes must not be carried out by half.
    const removals = records.every(isTombstone) ? records : [];
    const rank = (row: string): number => order.get(row) ?? 0;
    const names = [...(await storage.getAllKeys())].sort((a, b) => rank(b) - rank(a));
    const namesIn = (group: string): string[] => names.filter((row) => groupOf(row) === group);
    for (const group of new Set(names.map(groupOf))) {
      const due = group === own ? removals : [];
      if (!group || (shrunk.has(group) && due.length === 0)) continue;
      await shrinkRows(inPlace, namesIn(group), due);
      shrunk.add(group);
    }
    try {
      return await write(name, text);
    } catch (error) {
      if (!own || !isQuotaError(error)) throw error;
      if (removals.length === 0) {
        if (hasTransactions(error) && (await writeOver(namesIn(own), name, text))) return undefined;
        throw error;
      }
      // What they remove has left the disk, and only a copy that is on its way could bring it back.
      const known = unwritten.get(own) ?? new RecordSet();
      for (const removal of removals) known.add(removal);
      unwritten.set(own, known);
      return [];
    }
  }

  return {
    kind: 'async',
    label: 'asyncStorage',
    keys: () => storage.getAllKeys(),
    get: inPlace.get,
    async set(name, text) {
      try {
        return await gate.together(() => write(name, text));
      } catch (error) {
        if (!isQuotaError(error)) throw error;
        return gate.alone(() => makeRoomAndWrite(name, text));
      }
    },
    remove(name) {
      order.delete(name);
      return gate.together(() => remove(name));
    },
    disconnect: () => undefined,
  };
}

function withoutRemoved(text: string, removals: RecordSet | undefined): string {
  if (!removals) return text;
  const records = decodeRecords(text).filter((record) => !removals.supersedes(record));
  return encodeCommit(records, decodeHeader(text)?.generation ?? 0);
}

/** Lets most work overlap, and some run with nothing beside it. */
class Gate {
  #lastAlone: Promise<unknown> = Promise.resolve();
  readonly #running = new Set<Promise<unknown>>();

  together<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#lastAlone.then(work);
    const end = (): boolean => this.#running.delete(result);
    this.#running.add(result);
    result.then(end, end);
    return result;
  }

  alone<T>(work: () => Promise<T>): Promise<T> {
    const result = Promise.allSettled([this.#lastAlone, ...this.#running]).then(work);
    this.#lastAlone = result.catch(() => undefined);
    return result;
  }
}
