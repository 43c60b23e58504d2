import { filter, Observable } from 'rxjs';
import { Cell, type CellSource, type Snapshot } from './cell';
import type { Rounds } from './rounds';
import type { Scope } from './scope';

/**
 * The cells of one boundary. Each is made on demand and dropped with its last subscriber, and a
 * write wakes only those of its own key.
 */
export class BoundaryGraph {
  readonly #rounds: Rounds;
  readonly #cells = new Map<string | null, Cell[]>();
  #completed = false;

  constructor(rounds: Rounds) {
    this.#rounds = rounds;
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
          snapshot.order > order && (snapshot === cell.latest || snapshot.scope === source.scope());
        cell.snapshots$.pipe(filter(isDue)).subscribe(subscriber);
      });
    });
  }

  /** A cell that holds the value of `key` as it is saved, and not as a codec turns it out. */
  plainCellAt(scope: Scope, key: string): Cell | undefined {
    return this.#cells.get(key)?.find(({ source }) => source.isPlain && source.scope() === scope);
  }

  touch(scope: Scope, key: string, written: boolean): void {
    if (this.#cells.size === 0) return;
    this.#cells.get(key)?.forEach((cell) => {
      if (cell.source.scope() === scope) cell.touch(written);
    });
    this.#cells.get(null)?.forEach((cell) => {
      const { source } = cell;
      if (source.scope() === scope && source.concerns?.(scope, key) !== false) cell.touch(false);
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
