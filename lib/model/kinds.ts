export type Fields = Record<string, unknown>;

/** Names a built-in type. Unlike `instanceof`, it works across realms (Jest, iframes). */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null;
}

/** A plain object or a class instance: not an array, a `Date`, a `Map` or the like. */
export function hasFields(value: unknown): value is Fields {
  return Object.prototype.toString.call(value) === '[object Object]';
}

export function isPlainObject(value: unknown): value is Fields {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return (
    prototype === Object.prototype ||
    ((prototype === null || Object.getPrototypeOf(prototype) === null) && hasFields(value))
  );
}

export function isArray(value: unknown): value is unknown[] {
  return Array.isArray(value);
}

export function isBytes(value: unknown): value is Uint8Array {
  return kindOf(value) === 'Uint8Array';
}

/** An integer from zero up. */
export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

export function isOneOf<T>(allowed: readonly T[], value: unknown): value is T {
  return allowed.includes(value as T);
}

export function ownField(target: Fields, name: string): unknown {
  return Object.hasOwn(target, name) ? target[name] : undefined;
}

/** Sets a field without running a setter, so `__proto__` is a name like any other. */
export function defineField(target: object, name: string, value: unknown): void {
  // Assigning is several times quicker, and does the same where there is no setter to inherit.
  const isSimple =
    Object.getPrototypeOf(target) === Object.prototype && !(name in Object.prototype);
  if (isSimple && Reflect.set(target, name, value)) return;
  Object.defineProperty(target, name, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}

/** `value` itself if it can be changed, or else a shallow copy. */
export function thawed<T>(value: T): T {
  if (!Object.isFrozen(value)) return value;
  if (isArray(value)) return [...value] as T;
  return isPlainObject(value) ? { ...value } : value;
}

/** Parses JSON, or gives `undefined`. The parser's error is dropped since it quotes the text. */
export function tryJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Quotes a key or id for a message. */
export function quote(name: string): string {
  return JSON.stringify(name.length > 80 ? `${name.slice(0, 80)}…` : name);
}
