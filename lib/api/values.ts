import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Boundary } from '../model/places';
import type { Untyped } from './entries';
import type { DeepPartial, FieldAt, PathIn, ValueAt } from './paths';

// Every call has the type parameters <T, B, K, P>. Left alone, B, K and P are inferred and lead to
// the declaration. `getData<T>()` leaves them wide, which finds none, so T serves. No condition
// here looks at T, so that generic code can pass its own T through.

type Declarations<E, B> = 0 extends 1 & E ? unknown : B extends keyof E ? E[B] : unknown;

type DeclaredName<E, B> = B extends unknown ? keyof Declarations<E, B> & string : never;

/** The names among declarations `D` that have `prefix: true`, which may have widened to `boolean`. */
type Prefix<D> = {
  [N in keyof D]: D[N] extends { prefix: infer Flag } ? (true extends Flag ? N : never) : never;
}[keyof D] &
  string;

type CoveredKey<E, B> = B extends unknown ? `${Prefix<Declarations<E, B>>}${string}` : never;

type DeclaredKey<E, B> = DeclaredName<E, B> | CoveredKey<E, B>;

/** Those of the prefixes `P` that `K` starts with. */
type Covering<P extends string, K> = P extends unknown
  ? K extends `${P}${string}`
    ? P
    : never
  : never;

/** The one of the prefixes `P` that starts no other. */
type Longest<P extends string, All = P> = P extends unknown
  ? [Extract<Exclude<All, P>, `${P}${string}`>] extends [never]
    ? P
    : never
  : never;

type ByPrefix<D, K> = [Covering<Prefix<D>, K>] extends [never]
  ? unknown
  : D[Longest<Covering<Prefix<D>, K>> & keyof D];

/** The keys of boundary `B`. Without `strict` any string will do, and the declared are offered. */
export type Key<E, Strict, B> = false extends Strict
  ? DeclaredKey<E, B> | (string & {})
  : DeclaredKey<E, B>;

/** `P` itself if a key of boundary `B` can start with it, and else the keys. */
export type KeyStart<E, Strict, B, P extends string> = false extends Strict
  ? string
  : P extends '' | DeclaredKey<E, B>
    ? P
    : [Extract<DeclaredName<E, B>, `${P}${string}`>] extends [never]
      ? DeclaredKey<E, B>
      : P;

/** The declaration of a key, or `unknown`. */
type Find<E, B, K> = 0 extends 1 & E
  ? unknown
  : Boundary extends B
    ? unknown
    : [DeclaredName<E, B>] extends [never]
      ? unknown
      : K extends keyof Declarations<E, B>
        ? Declarations<E, B>[K]
        : ByPrefix<Declarations<E, B>, K>;

/** `default: 0` means a number, while `default: 'a' as 'a' | 'b'` means what it says. */
type Widen<V, All = V> = V extends unknown
  ? [All] extends [V]
    ? V extends string
      ? V extends `${infer Literal}`
        ? Literal extends V
          ? string
          : V
        : V
      : V extends boolean
        ? boolean
        : `${V & number}` extends `${infer Literal extends number}`
          ? [V, Literal] extends [Literal, V]
            ? number
            : V
          : V
    : V
  : never;

/** The type that a declaration gives its value, or `unknown` if it gives none. */
export type Output<D> = D extends { schema: { '~standard': { types?: infer Types } } }
  ? NonNullable<Types> extends { output: infer V }
    ? V
    : unknown
  : D extends { codec: { decode: (stored: never) => infer V } }
    ? V
    : D extends { default: infer V }
      ? Widen<V>
      : unknown;

/** A schema that coerces takes `unknown`, which would let every wrong value through. */
type Input<D> = D extends { schema: infer Schema extends StandardSchemaV1 }
  ? unknown extends StandardSchemaV1.InferInput<Schema>
    ? never
    : StandardSchemaV1.InferInput<Schema>
  : never;

type Absent<D> = D extends { default: infer V }
  ? 0 extends 1 & V
    ? never
    : V & undefined
  : undefined;

type Typed<D, Declared, Otherwise> = unknown extends Output<D> ? Otherwise : Declared;

/** A wrong path takes any value, so that the compiler's message is about the path. */
type OrUnknown<V> = [V] extends [never] ? unknown : V;

/** The value at path `P` of a key when there is one: the declared type, else `T`. */
export type Value<E, B, K, P = undefined, T = Untyped> = Typed<
  Find<E, B, K>,
  Exclude<FieldAt<Output<Find<E, B, K>>, P>, undefined>,
  T
>;

/** What a read of a key gives, at path `P`. A `default` removes `undefined`. */
export type ReadValue<E, B, K, P = undefined, T = Untyped> = Typed<
  Find<E, B, K>,
  ValueAt<Output<Find<E, B, K>> | Absent<Find<E, B, K>>, P>,
  T | undefined
>;

/** What a write to a key takes, at path `P`. A whole value of `undefined` deletes. */
export type WriteValue<E, B, K, P = undefined, T = Untyped> = Typed<
  Find<E, B, K>,
  [P] extends [undefined]
    ? Output<Find<E, B, K>> | Input<Find<E, B, K>> | undefined
    : OrUnknown<FieldAt<Output<Find<E, B, K>>, P>>,
  T | undefined
>;

/** What a deep merge into a key takes, at path `P`. */
export type MergeValue<E, B, K, P = undefined, T = Untyped> = Typed<
  Find<E, B, K>,
  DeepPartial<OrUnknown<FieldAt<Output<Find<E, B, K>>, P>>>,
  DeepPartial<T> | Partial<T>
>;

/** The type for the path parameter of a call on a key. See {@link PathIn}. */
export type KeyPath<E, B, K, P> = PathIn<Output<Find<E, B, K>>, P>;

type WriteValueOfAny<E, B, K> = K extends unknown ? WriteValue<E, B, K> : never;

/** What `setDefaults` takes. */
export type Values<E, Strict, B> = {
  readonly [K in DeclaredName<E, B>]?: WriteValue<E, B, K>;
} & ([CoveredKey<E, B>] extends [never]
  ? unknown
  : // An index signature must also admit the exact names and longer prefixes under it.
    {
      readonly [K in CoveredKey<E, B>]?: WriteValueOfAny<E, B, K | Extract<DeclaredName<E, B>, K>>;
    }) &
  (false extends Strict ? Readonly<Record<string, Untyped>> : unknown);
