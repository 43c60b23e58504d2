import type { AsyncDisk } from '../../../lib/platform/backends/backend';
import { Generations } from '../../../lib/engine/saving/generations';
import { ItemNames } from '../../../lib/platform/backends/item-names';
import { Notes } from '../../../lib/platform/backends/notes';
import type { WebStorageLike } from '../../../lib/platform/device/device';

export const names = new ItemNames('shop');

/** A Web Storage that holds at most `quota` characters of values. */
export function webStorage(
  quota = Infinity,
): WebStorageLike & { items: Map<string, string>; quota: number } {
  const items = new Map<string, string>();
  return {
    items,
    quota,
    get length() {
      return items.size;
    },
    key: (index) => [...items.keys()][index] ?? null,
    getItem: (name) => items.get(name) ?? null,
    removeItem: (name) => items.delete(name),
    setItem(name, text) {
      const size = [...new Map(items).set(name, text).values()].join('').length;
      if (size > this.quota) throw new DOMException('Full', 'QuotaExceededError');
      items.set(name, text);
    },
  };
}

export function diskOver(items: Map<string, string>): AsyncDisk {
  return {
    kind: 'async',
    label: 'test',
    keys: async () => [...items.keys()],
    get: async (name) => items.get(name) ?? null,
    set: async (name, text) => items.set(name, text),
    remove: async (name) => items.delete(name),
    disconnect: () => undefined,
  };
}

/** What one tab knows. `reported` collects the codes of its errors. */
export function layout(mirror = webStorage()) {
  const reported: string[] = [];
  const generations = new Generations(new Notes(mirror), names);
  const report = ({ code }: { code: string }) => void reported.push(code);
  return { names, generations, report, reported, serves: () => true };
}
