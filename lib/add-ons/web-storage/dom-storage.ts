/** Texts by key. */
export interface Items {
  keys(): string[];
  get(key: string): string | null;
  /** As `get`, where the caller is only listing the keys or testing for one. */
  peek(key: string): string | null;
  set(key: string, text: string): unknown;
  remove(key: string): unknown;
  clear(): unknown;
}

/** Gives items the face of the DOM's `Storage`, with its conversions and its errors. */
export function domStorage(items: Items): Storage {
  const methods = {
    get length(): number {
      return items.keys().length;
    },
    key: (...args: unknown[]): string | null =>
      items.keys()[Number(required('key', args, 1)[0]) >>> 0] ?? null,
    getItem: (...args: unknown[]): string | null =>
      items.get(toText(required('getItem', args, 1)[0])),
    setItem(...args: unknown[]): void {
      const [key, value] = required('setItem', args, 2);
      items.set(toText(key), toText(value));
    },
    removeItem(...args: unknown[]): void {
      items.remove(toText(required('removeItem', args, 1)[0]));
    },
    clear(): void {
      items.clear();
    },
    [Symbol.toStringTag]: 'Storage',
  };
  /** A method hides an item of the same name. Symbols are ordinary properties, and are not saved. */
  const isItem = (name: string | symbol): name is string =>
    typeof name === 'string' && !(name in methods);

  return new Proxy<Storage>(Object.create(methods) as Storage, {
    get: (target, name): unknown =>
      isItem(name) ? (items.get(name) ?? undefined) : Reflect.get(target, name),
    has: (target, name) => (isItem(name) ? items.peek(name) !== null : name in target),
    ownKeys: (target) => [...items.keys(), ...Reflect.ownKeys(target)],
    set(target, name, value) {
      if (typeof name !== 'string') return Reflect.set(target, name, value);
      methods.setItem(name, value);
      return true;
    },
    defineProperty(target, name, descriptor) {
      if (typeof name !== 'string') return Reflect.defineProperty(target, name, descriptor);
      // An item is always a configurable value, and a proxy may not claim otherwise.
      const isValue = 'value' in descriptor || 'writable' in descriptor;
      if (!isValue || descriptor.configurable === false) return false;
      methods.setItem(name, descriptor.value);
      return true;
    },
    deleteProperty(target, name) {
      if (isItem(name)) items.remove(name);
      return Reflect.deleteProperty(target, name);
    },
    getOwnPropertyDescriptor(target, name) {
      const value = typeof name === 'string' ? items.peek(name) : null;
      return value === null
        ? Reflect.getOwnPropertyDescriptor(target, name)
        : { value, writable: true, enumerable: true, configurable: true };
    },
    preventExtensions: () => false,
  });
}

function required(method: string, args: unknown[], count: number): unknown[] {
  if (args.length >= count) return args;
  throw new TypeError(`${method} needs ${count === 1 ? 'an argument' : 'a key and a value'}.`);
}

function toText(value: unknown): string {
  if (typeof value === 'symbol') throw new TypeError('A symbol cannot be converted to a string.');
  return String(value);
}
