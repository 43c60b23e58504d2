import { Subject } from 'rxjs';
import type { Address, SpacePath } from '../../model/format/address';
import { BOUNDARIES } from '../../model/places';
import { NO_ENTRIES, type Declarations } from './declare';
import { Declared } from './declared';
import type { Entry } from './entry';

/** A key space with its declarations: the store's own, a namespace or a collection. */
export interface Space {
  readonly path: SpacePath;
  readonly entries: Declarations;
  readonly strict: boolean;
  readonly defaultTtl?: number | null | undefined;
}

/** The spaces that this store has opened, for work that starts from a record and not a call. */
export class Spaces {
  /** Emits each space that adds to what is known. */
  readonly opened$ = new Subject<Space>();
  readonly #spaces = new Map<string, Space>();
  readonly #homes = new WeakMap<Entry, Space>();

  /** Where a space is opened several times, the declarations add up, and the last of a name counts. */
  register(space: Space): void {
    const id = JSON.stringify(space.path);
    const known = this.#spaces.get(id);
    const added = BOUNDARIES.flatMap((boundary) => space.entries[boundary].all);
    if (known && added.length === 0) return;
    for (const entry of added) this.#homes.set(entry, space);
    const joined = known ? { ...space, entries: join(known.entries, space.entries) } : space;
    this.#spaces.set(id, joined);
    this.opened$.next(joined);
  }

  /** The space as the call that declared `entry` opened it, with that call's `defaultTtl`. */
  homeOf(entry: Entry): Space | undefined {
    return this.#homes.get(entry);
  }

  all(): Space[] {
    return [...this.#spaces.values()];
  }

  at(address: Address): Space | undefined {
    return this.#spaces.get(JSON.stringify(address.space));
  }

  /** Whether `path` lies in a version of a namespace that only other code has opened. */
  isOtherVersion(path: SpacePath): boolean {
    if (path.length === 0 || this.#spaces.has(JSON.stringify(path))) return false;
    return this.all().some((open) => versionGap(path, open.path) !== 0);
  }

  entryAt(address: Address, key: string): Entry | undefined {
    return this.at(address)?.entries[address.boundary].get(key);
  }
}

function join(earlier: Declarations, later: Declarations): Declarations {
  const joined = { ...earlier };
  for (const boundary of BOUNDARIES) {
    joined[boundary] = new Declared([...earlier[boundary].all, ...later[boundary].all]);
  }
  return joined;
}

export function nestedSpace(parent: Space, name: string, version: number | null): Space {
  return {
    path: [...parent.path, [name, version]],
    entries: NO_ENTRIES,
    strict: false,
    defaultTtl: parent.defaultTtl,
  };
}

export function isWithin(path: SpacePath, outer: SpacePath): boolean {
  return outer.every(
    ([name, version], index) => path[index]?.[0] === name && path[index][1] === version,
  );
}

/** Whether `path` lies in a lower version of the namespace at `current`. */
export function isOutdatedBy(path: SpacePath, current: SpacePath): boolean {
  return versionGap(path, current) < 0;
}

/** By how many versions `path` is ahead of the namespace at `current`; 0 if it lies elsewhere. */
function versionGap(path: SpacePath, current: SpacePath): number {
  const depth = current.length - 1;
  const [name, version] = current[depth] ?? [];
  const [otherName, otherVersion] = path[depth] ?? [];
  const isSame = name === otherName && isWithin(path, current.slice(0, depth));
  return isSame ? (otherVersion ?? NaN) - (version ?? NaN) || 0 : 0;
}
