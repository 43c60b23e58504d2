import { parseAddress, type Address } from '../../model/format/address';
import { isArray, isCount, tryJson } from '../../model/kinds';

export type ItemName =
  | { readonly kind: 'commit' | 'spill'; readonly address: Address; readonly generation: number }
  | { readonly kind: 'entry' | 'clear'; readonly address: Address; readonly key: string }
  | { readonly kind: 'erased'; readonly user: string; readonly generation: number | undefined }
  | { readonly kind: 'memo' | 'foreign' | 'unknown' };

/** The names of one store's items: `rxcs:` and a JSON array, so that no two can collide. */
export class ItemNames {
  readonly #prefix: string;

  constructor(storeName: string) {
    this.#prefix = `rxcs:[${JSON.stringify(storeName)},`;
  }

  /** What all names of a kind start with; without a kind, all names of this store. */
  prefix(kind?: ItemName['kind']): string {
    return kind ? `${this.#prefix}"${kind}",` : this.#prefix;
  }

  of(kind: 'erased' | 'memo', ...parts: (string | number)[]): string {
    return this.prefix(kind) + JSON.stringify(parts).slice(1);
  }

  inScope(
    kind: 'commit' | 'spill' | 'entry' | 'clear',
    address: Address,
    ...parts: (string | number)[]
  ): string {
    return `${this.prefix(kind)}${address.id},${JSON.stringify(parts).slice(1)}`;
  }

  parse(name: string): ItemName {
    if (!name.startsWith(this.#prefix)) return { kind: 'foreign' };
    const parts = tryJson(`[${name.slice(this.#prefix.length)}`);
    const [kind, first, second] = isArray(parts) ? parts : [];
    const address = parseAddress(first);
    if (kind === 'memo') return { kind };
    if (kind === 'erased' && typeof first === 'string') {
      return { kind, user: first, generation: isCount(second) ? second : undefined };
    }
    if ((kind === 'commit' || kind === 'spill') && address && isCount(second)) {
      return { kind, address, generation: second };
    }
    if ((kind === 'entry' || kind === 'clear') && address && typeof second === 'string') {
      return { kind, address, key: second };
    }
    return { kind: 'unknown' };
  }
}
