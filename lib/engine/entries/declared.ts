import { PrefixMap } from '../../model/prefixes';
import type { Entry } from './entry';

/** The declarations of one boundary. */
export class Declared {
  readonly all: readonly Entry[];
  readonly #named: ReadonlyMap<string, Entry>;
  readonly #prefixes = new PrefixMap<Entry>();

  /** Of two entries with one name, the later counts. */
  constructor(entries: readonly Entry[] = []) {
    this.#named = new Map(entries.map((entry) => [entry.key, entry]));
    this.all = [...this.#named.values()];
    for (const entry of this.all) if (entry.prefix) this.#prefixes.set(entry.key, entry);
  }

  /** The entry of that very name, or else one that the longest prefix gives. */
  get(key: string): Entry | undefined {
    const named = this.#named.get(key);
    if (named || this.#prefixes.size === 0) return named;
    const [longest] = this.#prefixes.covering(key).sort((a, b) => b.key.length - a.key.length);
    return longest && { ...longest, key, coveredBy: longest };
  }
}
