/** Values by prefix. A look-up tries each length that a prefix has had, and not each prefix. */
export class PrefixMap<V> extends Map<string, V> {
  readonly #lengths = new Set<number>();

  override set(prefix: string, value: V): this {
    this.#lengths.add(prefix.length);
    return super.set(prefix, value);
  }

  /** The values of the prefixes that `key` starts with, in no order. */
  covering(key: string): V[] {
    const found: V[] = [];
    for (const length of this.#lengths) {
      const value = length <= key.length ? this.get(key.slice(0, length)) : undefined;
      if (value !== undefined) found.push(value);
    }
    return found;
  }
}

/** Most maps are searched too seldom for an index to pay. */
const SEARCHES_BEFORE_INDEXING = 32;

/** Finds a map's keys by prefix. It must be told of each key that comes or goes. */
export class PrefixSearch {
  readonly #map: ReadonlyMap<string, unknown>;
  /** For each length that was searched for, the keys by their prefix of that length. */
  readonly #indexes = new Map<number, Index>();
  #searches = 0;

  constructor(map: ReadonlyMap<string, unknown>) {
    this.#map = map;
  }

  keysUnder(prefix: string): string[] {
    if (++this.#searches <= SEARCHES_BEFORE_INDEXING) {
      return [...this.#map.keys()].filter((key) => key.startsWith(prefix));
    }
    return [...(this.#indexFor(prefix.length).get(prefix) ?? [])];
  }

  added(key: string): void {
    for (const [length, index] of this.#indexes) addTo(index, key.slice(0, length), key);
  }

  removed(key: string): void {
    for (const [length, index] of this.#indexes) {
      const prefix = key.slice(0, length);
      const keys = index.get(prefix);
      keys?.delete(key);
      if (keys?.size === 0) index.delete(prefix);
    }
  }

  #indexFor(length: number): Index {
    let index = this.#indexes.get(length);
    if (!index) {
      this.#indexes.set(length, (index = new Map<string, Set<string>>()));
      for (const key of this.#map.keys()) addTo(index, key.slice(0, length), key);
    }
    return index;
  }
}

type Index = Map<string, Set<string>>;

function addTo(index: Index, prefix: string, key: string): void {
  index.set(prefix, (index.get(prefix) ?? new Set<string>()).add(key));
}
