import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Against } from '../../api/against';
import type { Untyped } from '../../api/entries';
import type { OptionalPath } from '../../api/paths';
import type { Key, KeyPath, ReadValue, Value, WriteValue } from '../../api/values';
import type {
  Boundary,
  Envelope,
  Path,
  RegisteredEntries as E,
  RegisteredStrict as Strict,
  WriteOptions,
} from '../../index';

/** The options of `useData`. `ttl` and `expiresAt` apply to what its setter writes. */
export interface UseDataOptions<T = Untyped, P = Path> extends WriteOptions<P> {
  /** Shown while there is no value and the entry declares no default. Never saved. */
  default?: T;
  /** A synchronous Standard Schema for what this hook reads and writes. Invalid data is hidden. */
  schema?: StandardSchemaV1<unknown, T>;
}

/** Writes a value, or what a pure function makes of the current one; `true` if accepted. */
export interface SetData<Read, Write = Read> {
  // Apart, because a `Write` of `any` would swallow the union, and leave `current` untyped.
  (next: (current: Read) => Write): boolean;
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- see above
  (next: Write | ((current: Read) => Write)): boolean;
}

/** The third element of what `useData` returns. */
export interface DataDetails<T = Untyped> {
  /** `false` while the storage loads, on the server, and during hydration. */
  readonly loaded: boolean;
  /** The whole entry. A component that reads it renders again on every write to the key. */
  readonly envelope: Envelope<T> | undefined;
  /** Deletes the value, or the field at `dataPath`; `true` if accepted. */
  readonly remove: () => boolean;
}

/** What `useData` returns. */
export type UseDataResult<Read, Write = Read, Whole = Untyped> = [
  value: Read,
  set: SetData<Read, Write>,
  details: DataDetails<Whole>,
];

type Result<Read, B, K, P, T> = UseDataResult<
  Read,
  WriteValue<E, B, K, P, T>,
  Value<E, B, K, undefined, [P] extends [undefined] ? T : Untyped>
>;

/** Naming `T` bare lets the schema decide it, where `default: 'a'` would widen it to `string`. */
type Options<B, K, P, T> = UseDataOptions<Value<E, B, K, P, T>, KeyPath<E, B, K, P>> & {
  schema?: StandardSchemaV1<unknown, T>;
};

/** For a bare `K` in an overload, an editor would offer the keys of every boundary. */
type KeyArgument<K> = Against<K, K>;

/** The signature of `useData` and `useDataSuspense`. A `default` removes `undefined`. */
export interface UseData {
  <
    T = Untyped,
    B extends Boundary = Boundary,
    K extends Key<E, Strict, B> = Key<E, Strict, B>,
    const P extends OptionalPath = undefined,
  >(
    boundary: B,
    key: KeyArgument<K>,
    options: Options<B, K, P, T> & { default: unknown },
  ): Result<Value<E, B, K, P, T>, B, K, P, T>;

  <
    T = Untyped,
    B extends Boundary = Boundary,
    K extends Key<E, Strict, B> = Key<E, Strict, B>,
    const P extends OptionalPath = undefined,
  >(
    boundary: B,
    key: KeyArgument<K>,
    options?: Options<B, K, P, T>,
  ): Result<ReadValue<E, B, K, P, T>, B, K, P, T>;
}
