import { map, type OperatorFunction } from 'rxjs';
import { encodeCommit } from '../../../model/format/commit-text';
import { RecordSet } from '../../../model/format/record-set';
import type { Commit, Turn } from './coalesce';

export interface EncodedCommit extends Commit {
  /** Made when asked for, so that one commit is encoded while the one before it is being saved. */
  readonly text: () => string;
}

/**
 * Gives each commit its text. That leaves out what later writes in it have replaced, so only the
 * last value of each key is encoded, compressed and sealed.
 */
export function encode(): OperatorFunction<Turn, Turn<EncodedCommit>> {
  return map(({ chores, commits }) => ({ chores, commits: commits.map(encoded) }));
}

export function encoded(commit: Commit): EncodedCommit {
  return {
    ...commit,
    text: () => encodeCommit(RecordSet.merge(commit.batches), commit.generation),
  };
}
