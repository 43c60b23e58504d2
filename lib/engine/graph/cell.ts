import { BehaviorSubject } from 'rxjs';
import type { Content } from '../../model/values/content';
import type { Rounds } from './rounds';
import type { Scope } from './scope';

/** What a cell's source gives when it is read. */
export interface CellValue {
  /** False while the answer depends on data that is still loading. */
  readonly known: boolean;
  /** Frozen. It is the same object for as long as nothing in it changes. */
  readonly value: unknown;
  /** What `value` was made from, if it is a stored value or a default. */
  readonly content?: Content | undefined;
  /** Set if a subscriber may have changed the value before this one in place, so comparing tells nothing. */
  readonly followsChanged?: boolean | undefined;
}

export interface Snapshot extends CellValue {
  readonly order: number;
  /** Where it was read. */
  readonly scope: Scope | undefined;
  /** Whether a write to the key caused it, even one of an equal value. */
  readonly written: boolean;
}

/** The keys that have changed in a scope, each with whether the scope had no record of it before. */
export type ChangedKeys = Map<string, boolean>;

/** What a cell watches. Cells with the same key, owner and variant are one. */
export interface CellSource {
  /** `null` watches a whole scope. */
  readonly key: string | null;
  readonly owner: unknown;
  readonly variant: unknown;
  /** Changes with the identity, and is `undefined` while that is missing. */
  readonly scope: () => Scope | undefined;
  /** A watcher of a whole scope is given `changed` where nothing else can have changed. */
  readonly read: (last?: Snapshot, changed?: ChangedKeys) => CellValue;
}

/** One watched key or scope: a `BehaviorSubject` of its snapshots. */
export class Cell {
  readonly source: CellSource;
  readonly snapshots$: BehaviorSubject<Snapshot>;
  /** Ahead of `snapshots$` while a delivery waits for its round. */
  latest: Snapshot;
  subscribers = 0;
  readonly #rounds: Rounds;
  #isStale = false;
  #isWritten = false;
  #changed: ChangedKeys | undefined;

  constructor(source: CellSource, rounds: Rounds) {
    this.source = source;
    this.#rounds = rounds;
    this.latest = this.#snapshot(source.read(), 0, false);
    this.snapshots$ = new BehaviorSubject(this.latest);
  }

  /** Has the cell read again when the change in progress is whole. */
  touch(written: boolean): void {
    if (!this.#isStale) this.#rounds.whenWhole(this.#refresh);
    this.#isStale = true;
    this.#isWritten ||= written;
    this.#changed = undefined;
  }

  /** The same for a cell of a whole scope, which then reads only the keys that it was told of. */
  touchKey(key: string, isNew: boolean): void {
    const changed = this.#isStale ? this.#changed : new Map<string, boolean>();
    this.touch(false);
    this.#changed = changed?.has(key) ? changed : changed?.set(key, isNew);
  }

  readonly #refresh = (): void => {
    const last = this.latest;
    const written = this.#isWritten;
    this.#isStale = this.#isWritten = false;
    const next = this.source.read(last, this.#changed);
    // Once it has shown a value it must follow, or it would go on showing the last user's.
    const known = last.known || next.known;
    const isSame = !written && known === last.known && Object.is(next.value, last.value);
    const order = isSame ? last.order : last.order + 1;
    const snapshot = (this.latest = this.#snapshot(next, order, written, known));
    if (!isSame) this.#rounds.defer(() => this.snapshots$.next(snapshot));
  };

  #snapshot(read: CellValue, order: number, written: boolean, known = read.known): Snapshot {
    const { value, content, followsChanged } = read;
    const scope = this.source.scope();
    return { known, value, content, followsChanged, order, written, scope };
  }
}
