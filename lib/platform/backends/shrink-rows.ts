import { utf8Length } from '../../model/bytes';
import { decodeHeader, decodeRecords, encodeCommit, FORMAT } from '../../model/format/commit-text';
import type { StoredRecord } from '../../model/format/record';
import { RecordSet } from '../../model/format/record-set';
import { isLost, type AsyncDisk } from './backend';

type Disk = Pick<AsyncDisk, 'get' | 'set' | 'remove'>;

interface Commit {
  readonly name: string;
  readonly generation: number;
  records: StoredRecord[];
}

interface Read {
  readonly commits: Commit[];
  /** The names of the rows that cannot be read. */
  readonly lost: string[];
  /** In bytes, the longest text that could. */
  longest: number;
}

/**
 * Frees room on a disk that has none for the copies that compaction makes: each commit is rewritten
 * in place, without the records that others or `removals` beat. `names` are the commits of one scope
 * and generation, newest first. A record that is there twice stays in the newer commit, since a
 * compaction in progress is about to remove the older.
 */
export async function shrinkRows(
  disk: Disk,
  names: readonly string[],
  removals: readonly StoredRecord[],
): Promise<void> {
  const { commits, lost } = await readCommits(disk, names);
  const merged = new RecordSet();
  for (const { records } of commits) for (const record of records) merged.add(record);
  // Beaten values go first, so that an interrupted removal cannot uncover one.
  await keepWhere(disk, commits, (record) => merged.twinOf(record) === record);
  for (const removal of removals) merged.add(removal);
  await keepWhere(disk, commits, (record) => merged.twinOf(record) === record);
  // A commit's id is a stamp, above those of its records, so a later clear of all keys beats them.
  for (const name of lost) if (idOf(name) < merged.clearedAt('')) await disk.remove(name);
}

/**
 * The rows that must be written together with a commit, for it to take the room of the records that
 * it beats. None, unless it is sure to read back: there is no way back once those are gone.
 */
export async function rowsToReplace(
  disk: Disk,
  names: readonly string[],
  text: string,
): Promise<[name: string, text: string][]> {
  const { commits, longest } = await readCommits(disk, names);
  if (utf8Length(text) > longest) return [];
  const newer = RecordSet.of(decodeRecords(text));
  return commits.flatMap(({ name, generation, records }) => {
    const kept = records.filter((record) => !newer.supersedes(record));
    return kept.length < records.length ? [[name, encodeCommit(kept, generation)]] : [];
  });
}

function idOf(name: string): string {
  return name.slice(name.lastIndexOf(',"') + 2, -2);
}

async function readCommits(disk: Disk, names: readonly string[]): Promise<Read> {
  const read: Read = { commits: [], lost: [], longest: 0 };
  for (const name of names) {
    try {
      const text = (await disk.get(name)) ?? '';
      const header = decodeHeader(text);
      if (header?.format !== FORMAT) continue;
      read.commits.push({ name, generation: header.generation, records: decodeRecords(text) });
      read.longest = Math.max(read.longest, utf8Length(text));
    } catch (error) {
      if (!isLost(error)) throw error;
      read.lost.push(name);
    }
  }
  return read;
}

async function keepWhere(
  disk: Disk,
  commits: readonly Commit[],
  isKept: (record: StoredRecord) => boolean,
): Promise<void> {
  for (const commit of commits) {
    const kept = commit.records.filter(isKept);
    if (kept.length > 0 && kept.length === commit.records.length) continue;
    commit.records = kept;
    if (kept.length === 0) await disk.remove(commit.name);
    else await disk.set(commit.name, encodeCommit(kept, commit.generation));
  }
}
