import { filter, Observable, Subject } from 'rxjs';
import { Cell, type CellSource, type Snapshot } from './cell';
import type { Rounds } from './rounds';
import type { Scope } from './scope';

/**
 * The cells of one boundary. Each is made on demand and dropped with its last subscriber, and a
 * write wakes only those of its own key.
 */
export class BoundaryGraph {
  /** Emits when the first cell is made. */
  readonly started$ = new Subject<void>();
  readonly #rounds: Rounds;
  readonly #cells = new Map<string | null, Cell[]>();
  #completed = false;

  constructor(rounds: Rounds) {
    this.#rounds = rounds;
  }

  get isWatched(): boolean {
    return this.#cells.size > 0;
  }

  /** The current snapshot, then each later one. */
  watch(source: CellSource): Observable<Snapshot> {
    return new Observable((subscriber) => {
      if (this.#completed) {
        subscriber.complete();
        return;
      }
      this.#rounds.deliver(() => {
        const cell = this.#rounds.change(() => this.#acquire(source));
        subscriber.add(() => this.#release(cell));
        const { order } = cell.latest;
        subscriber.next(cell.latest);
        // The subject may still have older snapshots to deliver, perhaps another user's.
        // So may a round in which an earlier subscriber has changed the identity.
        const isDue = (snapshot: Snapshot): boolean =>
          snapshot.order > order &&
          (snapshot.order === cell.latest.order || snapshot.scope === source.scope());
        cell.snapshots$.pipe(filter(isDue)).subscribe(subscriber);
      });
    });
  }

  /** `isNew` says that the scope had no record of the key before. */
  touch(scope: Scope, key: string, written: boolean, isNew = false): void {
    if (this.#cells.size === 0) return;
    this.#cells.get(key)?.forEach((cell) => {
      if (cell.source.scope() === scope) cell.touch(written);
    });
    this.#cells.get(null)?.forEach((cell) => {
      if (cell.source.scope() === scope) cell.touchKey(key, isNew);
    });
  }

  touchAll(): void {
    for (const cells of this.#cells.values()) for (const cell of cells) cell.touch(false);
  }

  complete(): void {
    this.#completed = true;
    for (const cell of [...this.#cells.values()].flat()) {
      this.#rounds.defer(() => cell.snapshots$.complete());
    }
    this.#cells.clear();
  }

  #acquire(source: CellSource): Cell {
    const { key, owner, variant } = source;
    let cell = this.#cells
      .get(key)
      ?.find((one) => one.source.owner === owner && one.source.variant === variant);
    if (cell) {
      // The value may have expired while timers stood still.
      cell.touch(false);
    } else {
      cell = new Cell(source, this.#rounds);
      if (!this.isWatched) this.started$.next();
      this.#cells.set(key, [...(this.#cells.get(key) ?? []), cell]);
    }
    cell.subscribers++;
    return cell;
  }

  #release(cell: Cell): void {
    if (--cell.subscribers > 0) return;
    const { key } = cell.source;
    const others = this.#cells.get(key)?.filter((one) => one !== cell) ?? [];
    if (others.length > 0) this.#cells.set(key, others);
    else this.#cells.delete(key);
  }
}
