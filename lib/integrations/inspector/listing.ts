import { BOUNDARIES } from '../../model/places';
import type { StoredEntry } from '../../store/port';
import type { Source } from './source';
import { ownerOf, spaceOf } from './words';

export interface Listed {
  readonly id: string;
  /** The key, after its namespaces. */
  readonly name: string;
  /** The device, the user, the subject, and then everyone else. */
  readonly rank: number;
  readonly owner: string;
  /** What the filter looks at. It has no values, so filtering decodes and reveals nothing. */
  readonly searchText: string;
  entry: StoredEntry;
}

const { compare } = new Intl.Collator('en', { numeric: true });

/** The entries in order. It starts from the `last` list, which leaves little to sort. */
export function listEntries(source: Source, last: readonly Listed[]): Listed[] {
  const found = new Map(source.list().map((entry) => [entry.address.id + entry.key, entry]));
  const kept = last.filter((listed) => {
    listed.entry = found.get(listed.id) ?? listed.entry;
    return found.delete(listed.id);
  });
  if (found.size === 0) return kept;
  const added = Array.from(found, ([id, entry]) => toListed(id, entry, source.isOwn(entry)));
  return [...kept, ...added].sort(inOrder);
}

/** Those that have each of the filter's words. */
export function matching(all: readonly Listed[], filter: string): readonly Listed[] {
  const words = filter.toLowerCase().match(/\S+/g);
  return words ? all.filter(({ searchText }) => words.every((w) => searchText.includes(w))) : all;
}

function toListed(id: string, entry: StoredEntry, isOwn: boolean): Listed {
  const { address, key } = entry;
  const name = spaceOf(address) + key;
  const owner = isOwn ? address.boundary : ownerOf(address);
  const rank = isOwn ? BOUNDARIES.indexOf(address.boundary) : BOUNDARIES.length;
  const searchText = `${name} ${owner} ${address.storage}`.toLowerCase();
  return { id, name, rank, owner, searchText, entry };
}

function inOrder(a: Listed, b: Listed): number {
  return (
    a.rank - b.rank ||
    (a.owner === b.owner ? 0 : compare(a.owner, b.owner)) ||
    compare(a.name, b.name)
  );
}
