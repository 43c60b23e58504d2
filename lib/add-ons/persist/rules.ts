import { hasFields, isPlainObject, ownField } from '../../model/kinds';
import { mapFields } from './copy';
import type { Snapshot } from './entry';
import type { Initial } from './initial';

/** Whether the host starts afresh, and whether an erase of its owner is the cause. */
export interface Loss {
  readonly isReset: boolean;
  readonly wasErased: boolean;
}

/** How a host's state and its saved value relate. A draft has rules of its own. */
export interface Rules {
  /** The state without the user's changes. The host may keep it. */
  readonly origin: () => unknown;
  /** Whether the origin is known. Until then nothing is restored or saved. */
  isReady(): boolean;
  /** If the origin has changed, it returns what carries a state over to the new one. */
  follow(now: Snapshot, key: string, loss: Loss): ((state: unknown) => unknown) | undefined;
  /** Whether `follow` has anything to learn that the entry does not tell of. */
  isBehind(): boolean;
  toState(saved: unknown): unknown;
  /** What to save of a state's saved part. `undefined` deletes the entry. */
  toSaved(part: unknown, partOf: (state: unknown) => unknown): unknown;
  /** The value that a change from the saved form `last` to `next` is to be measured from. */
  startOf(last: unknown, next: unknown): unknown;
  /** What counts of the host's changes from `since` to `mine`, made before `saved` was readable. */
  early(since: unknown, mine: unknown, saved: () => unknown): unknown;
  /** Whether a saved state that has become readable is to be offered, and not applied. */
  asks(): boolean;
  /** Hears that the host has been given the saved state. */
  onApplied(): void;
}

export function plainRules(initial: Initial, fillsDefaults: boolean | undefined): Rules {
  return {
    origin: () => initial.get(),
    isReady: () => true,
    follow: () => undefined,
    isBehind: () => false,
    toState: (saved) => fill(initial.get(), saved, !!fillsDefaults),
    toSaved: (part) => part,
    startOf: (last) => last,
    early: (_since, mine) => mine,
    asks: () => false,
    onApplied: () => undefined,
  };
}

/** Adds the fields of `initial` that `saved` lacks: its own, or those at any depth. */
export function fill(initial: unknown, saved: unknown, isDeep: boolean): unknown {
  if (!hasFields(initial) || !hasFields(saved)) return saved;
  return mapFields({ ...initial, ...saved }, (field, name) => {
    const first = ownField(initial, name);
    const goesOn = isDeep && field !== first && isPlainObject(first) && isPlainObject(field);
    return goesOn ? fill(first, field, true) : field;
  });
}
