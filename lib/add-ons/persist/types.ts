import type { Ttl } from '../../api/entries';
import type { Leaf } from '../../api/paths';
import type { Value } from '../../api/values';
import type { Storage } from '../../model/places';

/** The dotted paths of a state. Past four levels any text will do, so a recursive type ends. */
type FieldPath<S, Above extends unknown[] = []> = Above['length'] extends 4
  ? string
  : unknown extends S
    ? string
    : S extends ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
      ? `*.${string}`
      : S extends Leaf
        ? never
        : S extends readonly (infer Row)[]
          ? `${number | '*'}.${FieldPath<Row, [...Above, 0]>}`
          : | {
                [K in keyof S & string]: K | `${K}.${FieldPath<S[K], [...Above, 0]>}`;
              }[keyof S & string]
            | `*.${FieldPath<S[keyof S], [...Above, 0]>}`;

/** The type that a key is declared with, or `unknown`. */
export type Declared<E, B, K> = Value<E, B, K, undefined, unknown>;

/** Which fields of a state are saved, where, and for how long. */
export interface SaveOptions<S> {
  /** The fields or paths to save, such as `'filter.sort'`. By default, all but functions. */
  pick?: readonly ((keyof S & string) | FieldPath<S> | readonly (string | number)[])[];
  /** Paths that never reach storage. `*` stands for every row or entity: `'lines.*.card'`. */
  omit?: readonly (FieldPath<S> | readonly (string | number)[])[];
  /** By default the entry's, else the store's `defaultStorage`. */
  storage?: Storage;
  /** Each saved change restarts it. */
  ttl?: Ttl;
  /** Fills nested fields that a saved state lacks from the initial state. A draft always does. */
  fillDefaults?: boolean;
  /** Keeps the state while nobody is signed in, and merges it into that of the user who signs in. */
  guest?: {
    /** Gives the user's whole state. `saved` is the initial state if they have saved nothing. */
    merge: (guest: S, saved: S) => S;
    /** By default `'sessionStorage'`. An encrypted entry must name it, since a guest has no key. */
    storage?: Exclude<Storage, 'secureStorageEncrypted'>;
  };
}

/**
 * - `'waiting'`: for the load, the user, the encryption key or `base`.
 * - `'empty'`: there is no draft.
 * - `'offered'`: a draft from an earlier visit waits for `restore()` or `clear()`.
 * - `'active'`: the form shows the draft.
 */
export type DraftStatus = 'waiting' | 'empty' | 'offered' | 'active';

/** What a form's value must be to be saved under a key. It may have more fields than are declared. */
export type StateFor<E, B, K> = object & Declared<E, B, K>;

/** For a binding that takes its initial state from the host. */
export interface FreshFields<S> {
  /** Makes fields of the initial state anew for each owner, such as an instance that cannot be copied. */
  initial?: () => Partial<S>;
}
