import { BehaviorSubject } from 'rxjs';
import type { Decoded } from '../model/codec';
import { shareAndFreeze } from '../model/equal';
import type { Rounds, Stale } from './rounds';
import type { Scope } from './scope';

export interface Sighting {
  /** False while the answer depends on data that is still loading. */
  readonly known: boolean;
  /** A fresh copy, which the cell may freeze, or the value that the cell offered. */
  readonly value: unknown;
  /** The encoded value, if there is one. Equal text spares comparing the values. */
  readonly text?: string | undefined;
}

export interface Snapshot extends Sighting {
  readonly order: number;
  /** Where it was read. */
  readonly scope: Scope | undefined;
  /** Whether a write to the key caused it, even one of an equal value. */
  readonly written: boolean;
  /** Set if a subscriber changed the value before this one in place, so comparing tells nothing. */
  readonly followsChanged?: boolean;
}

/** What a cell watches. Cells with the same key, owner and variant are one. */
export interface CellSource {
  /** `null` watches a whole scope. */
  readonly key: string | null;
  readonly owner: unknown;
  readonly variant: unknown;
  /** Whether its values are their text decoded, with no codec in between. */
  readonly isPlain?: boolean;
  /** Changes with the identity, and is `undefined` while that is missing. */
  scope(): Scope | undefined;
  /** `held` may stand in for decoding its text again. */
  read(held?: Decoded): Sighting;
  /** Whether a subscriber has changed the value in place. */
  wasChanged?(sighting: Sighting): boolean;
  /** Lets a watcher of a whole scope pass over a change. */
  concerns?(scope: Scope, key: string): boolean;
}

/** One watched key: a `BehaviorSubject` of its snapshots. */
export class Cell implements Stale {
  readonly source: CellSource;
  readonly snapshots$: BehaviorSubject<Snapshot>;
  /** Ahead of `snapshots$` while a delivery waits for its round. */
  latest: Snapshot;
  subscribers = 0;
  readonly #rounds: Rounds;
  /** Set from a change until the cell is read again. */
  #stale: 'touched' | 'written' | undefined;
  #scope: Scope | undefined;
  #expected: Decoded | undefined;

  constructor(source: CellSource, rounds: Rounds) {
    const sighting = source.read();
    const { known, text } = sighting;
    const value = share(undefined, sighting.value);
    const scope = (this.#scope = source.scope());
    this.source = source;
    this.#rounds = rounds;
    this.latest = { known, text, value, written: false, scope, order: 0, followsChanged: false };
    this.snapshots$ = new BehaviorSubject(this.latest);
  }

  /** The newest frozen value that the cell has, for a path write to build on. */
  get held(): Decoded {
    return this.#expected ?? this.latest;
  }

  /** Takes the value that a write is about to save as `text`, to be spared decoding it. */
  expect(text: string, ownCopy: unknown): void {
    this.#expected = { text, value: shareAndFreeze(this.latest.value, ownCopy) };
  }

  touch(written: boolean): void {
    if (!this.#stale) this.#rounds.refreshLater(this);
    this.#stale = written ? 'written' : (this.#stale ?? 'touched');
  }

  refresh(): void {
    if (!this.#stale) return;
    const written = this.#stale === 'written';
    const { latest: last, held } = this;
    this.#stale = this.#expected = undefined;
    const sighting = this.source.read(held);
    const { text } = sighting;
    const scope = this.source.scope();
    const same = text !== undefined && text === last.text;
    // What one user changed in place must not stay for the next, whose text may be the same.
    const followsChanged =
      !(same && scope === this.#scope) && this.source.wasChanged?.(last) === true;
    this.#scope = scope;
    let { value } = sighting;
    if (same && !followsChanged) value = last.value;
    else if (value !== held.value) value = share(followsChanged ? null : last.value, value);
    // Once it has shown a value it must follow, or it would go on showing the last user's.
    const known = last.known || sighting.known;
    if (!written && known === last.known && Object.is(value, last.value)) return;
    const snapshot = { known, text, value, written, scope, order: last.order + 1, followsChanged };
    this.latest = snapshot;
    this.#rounds.defer(() => this.snapshots$.next(snapshot));
  }
}

/** A codec's value may have a getter that throws. That must not leave a cell on the last user's. */
function share(previous: unknown, next: unknown): unknown {
  try {
    return shareAndFreeze(previous, next);
  } catch {
    return next;
  }
}
