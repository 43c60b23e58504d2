import type { Available, Memo, WebStorageLike } from '../device/device';
import { tryJson } from '../../model/kinds';

export function namesIn(storage: WebStorageLike, prefix: string): string[] {
  const names: string[] = [];
  for (let index = storage.length - 1; index >= 0; index--) {
    const name = storage.key(index);
    if (name?.startsWith(prefix)) names.push(name);
  }
  return names.reverse();
}

/** A Web Storage for items that the store can do without. No call throws. */
export class Notes {
  readonly #storage: WebStorageLike | undefined;

  constructor(storage: Available<WebStorageLike>) {
    this.#storage = storage === 'blocked' ? undefined : storage;
  }

  get exists(): boolean {
    return this.#storage !== undefined;
  }

  names(prefix: string): string[] {
    return this.#attempt((storage) => namesIn(storage, prefix)) ?? [];
  }

  get(name: string): string | null {
    return this.#attempt((storage) => storage.getItem(name)) ?? null;
  }

  set(name: string, text: string): boolean {
    const write = (storage: WebStorageLike): true => {
      storage.setItem(name, text);
      return true;
    };
    return this.#attempt(write) ?? false;
  }

  remove(name: string): void {
    this.#attempt((storage) => storage.removeItem(name));
  }

  memo(name: string): Memo {
    return {
      read: () => tryJson(this.get(name) ?? 'null'),
      write: (value) => this.set(name, JSON.stringify(value)),
    };
  }

  #attempt<T>(call: (storage: WebStorageLike) => T): T | undefined {
    try {
      return this.#storage && call(this.#storage);
    } catch {
      return undefined;
    }
  }
}
