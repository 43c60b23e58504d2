import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Boundary, Storage } from '../model/places';
import type { Identity } from '../model/types';

/** The type of what no declaration describes: it is the caller's to type. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the one `any` of the API
export type Untyped = any;

/** Milliseconds, a duration such as `'2h30m'`, or `null` for never. */
export type Ttl = number | string | null;

/**
 * What to do with saved data that fails its schema: `'hide'` keeps it, `'clear'` deletes it, and
 * `'throw'` throws from `getData`.
 */
export type OnInvalid = 'hide' | 'clear' | 'throw';

/**
 * Converts between the value that the app sees and the form that is stored.
 *
 * @example
 * const url: Codec<URL, string> = { encode: (url) => url.href, decode: (href) => new URL(href) };
 */
export interface Codec<T = Untyped, Stored = Untyped> {
  encode: (value: T) => Stored;
  decode: (stored: Stored) => T;
}

/** What the store knows about one key. The type comes from `schema`, else `codec`, else `default`. */
export interface EntryDeclaration<T = Untyped> {
  /** `true` covers every key that starts with this name. An exact name wins, then the longest prefix. */
  readonly prefix?: boolean;
  /** A synchronous Standard Schema. Checks writes, imports and saved data, after `codec.decode`. */
  readonly schema?: StandardSchemaV1<unknown, T>;
  /** What reads give while there is no readable value. Never saved. */
  readonly default?: unknown extends T ? Anything : T;
  /** `true` makes reads fill the fields that a saved object lacks from `default`, at any depth. */
  readonly fillDefaults?: boolean;
  /** Used when the call names none. */
  readonly storage?: Storage;
  /** Used when the call names none. Each write restarts it. */
  readonly ttl?: Ttl;
  /** Data saved without one is version 0. Only integers are ordered. */
  readonly version?: number | string;
  /** Upgrades an adopted item, or data of another version. Gets and returns the stored form, before `codec.decode`. */
  readonly migrate?: (old: Untyped, fromVersion: Untyped) => unknown;
  /** Converts on the way in and out. */
  readonly codec?: Codec<T>;
  /** A plain `localStorage` item to take over once. Outside `device` it must be a function. */
  readonly adopt?: string | ((identity: Identity) => string | null);
  /** Reads when the adopted item expires, from the item before `migrate`, or by its name. */
  readonly adoptExpiry?: (old: Untyped, name: string) => Date | number | null | undefined;
  /** Deletes the entry wherever it is found. */
  readonly retired?: boolean;
  /** Overrides the store's `onInvalid`. */
  readonly onInvalid?: OnInvalid;
}

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- unlike `unknown`, it keeps literals in a union
type Anything = {} | null | undefined;

/** Beside a schema, keeps `default: 'light'` from widening to `string`, so that it can be checked. */
type DefaultHint =
  | { readonly schema?: undefined; readonly default?: Anything }
  | { readonly schema: object; readonly default?: Anything | '' | 0 };

/**
 * Declarations by boundary and key.
 *
 * @example
 * const entries = {
 *   device: { theme: { schema: z.enum(['light', 'dark']), default: 'light' } },
 * } satisfies Entries;
 */
export type Entries = {
  readonly [B in Boundary]?: Readonly<Record<string, EntryDeclaration & DefaultHint>>;
};

/**
 * Tells the types of the app's entries to the bindings and to the plain `ContextStore` type.
 *
 * @example
 * declare module 'rx-context-store' {
 *   interface Register {
 *     entries: typeof entries;
 *     strict: true; // optional
 *   }
 * }
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- the app fills it in
export interface Register {}

/** The entries named in {@link Register}. */
export type RegisteredEntries = Register extends { entries: infer E extends Entries } ? E : Untyped;

/** The `strict` named in {@link Register}. */
export type RegisteredStrict = Register extends { strict: infer S extends boolean } ? S : Untyped;
