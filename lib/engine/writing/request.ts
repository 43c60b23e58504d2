import type { Meta, StoredRecord, Version } from '../../model/format/record';
import type { Stamp } from '../../model/format/stamp';
import type { Content } from '../../model/values/content';
import type { Patch } from '../../model/values/patch';
import type { Path } from '../../model/values/path';
import type { OnIssues } from '../entries/entry';
import type { Made } from '../entries/outcome';
import type { SignIn } from '../graph/identities';
import type { Slot } from '../reading/slot';
import type { View } from '../reading/view';
import type { Copy, NewEdit } from './new-edit';

/**
 * A ttl in milliseconds, where `null` means never, or a time on the server clock. A time
 * `isBare` if the app gave it as a number.
 */
export type Lifetime =
  { readonly ttl: number | null } | { readonly at: number; readonly isBare?: boolean };

/** What a call asks for. */
export interface WriteRequest {
  readonly slot: Slot;
  /** Whom the call was made for. */
  readonly signIn: SignIn;
  /** Set when it runs again after loading. The app has heard of it, and no size limit refuses it. */
  readonly isRerun?: boolean;
  /** A `diff` sets the whole value, and is saved as its difference from `last`. */
  readonly operation: Patch['operation'] | 'update' | 'diff';
  readonly path: Path;
  /** With `update`, the app's function. */
  readonly value: unknown;
  readonly last?: unknown;
  /** Without one, the write keeps the expiry of the value that it replaces. */
  readonly lifetime: Lifetime | undefined;
  readonly onIssues: OnIssues | undefined;
  /** A default: it is skipped if the key has a value, and never beats another write. */
  readonly ifAbsent?: boolean;
  /** An import's own times, writer and version. */
  readonly imported?: Partial<Meta>;
}

/** A request with the value that it leads to. */
export interface Resolved {
  readonly request: WriteRequest;
  /** Without content, the write is a removal. */
  readonly content: Content | undefined;
  readonly version: Version | undefined;
  readonly lifetime: Lifetime | undefined;
  /** The metadata of the live value that it replaces. */
  readonly previous: Meta | undefined;
  /** Whether the outcome depends on a saved value that has yet to load. */
  readonly isGuess: boolean;
  /** Set if the write is saved as an edit, and not as its `content`. */
  readonly edit?: NewEdit | undefined;
  /** The text of that edit. For a guess, the change alone, if it has a form that can be saved. */
  readonly patch: Content | undefined;
  readonly copies?: readonly Copy[];
  readonly made?: Made;
}

/** A write with its place in the order of writes, and its times. */
export interface Stamped {
  readonly write: Resolved;
  readonly stamp: Stamp;
  readonly copyStamps?: readonly Stamp[];
  readonly meta: Meta;
}

/** A write that is ready for the graph. */
export interface Accepted {
  readonly write: Resolved;
  readonly record: StoredRecord;
  /** To be saved before `record`. */
  readonly copies?: readonly StoredRecord[];
  /** For a guess, the payload of `write.patch`. */
  readonly patch: StoredRecord['payload'] | undefined;
}

export function buildsOnValue({ operation, path }: WriteRequest): boolean {
  return path.length > 0 || (operation !== 'set' && operation !== 'remove');
}

export function isAlreadyOver(lifetime: Lifetime | undefined): boolean {
  return lifetime !== undefined && 'ttl' in lifetime && (lifetime.ttl ?? 1) <= 0;
}

/** A request by a view. If it names no lifetime, it has the entry's or the key space's. */
export function requestOf(
  { signIn, space }: Pick<View, 'signIn' | 'space'>,
  slot: Slot,
  operation: WriteRequest['operation'],
  path: Path,
  value: unknown,
  named?: Lifetime,
  onIssues?: OnIssues,
): WriteRequest {
  const ttl = slot.entry?.ttl === undefined ? space.defaultTtl : slot.entry.ttl;
  const lifetime = named ?? (ttl === undefined ? undefined : { ttl });
  return { slot, signIn, operation, path, value, lifetime, onIssues };
}
