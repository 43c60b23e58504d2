import { randomId } from '../../../model/bytes';
import { StoreError } from '../../../model/errors';
import { buildsOn, holdsEdits, type Arrival, type Batch } from '../../../model/format/batch';
import { encodeCommit } from '../../../model/format/commit-text';
import { RecordSet } from '../../../model/format/record-set';
import type { Notes } from '../../../platform/backends/notes';
import { readableHeader, type LayoutContext } from '../layout';

export interface Spill extends Arrival {
  readonly name: string;
}

/** Copies of unsaved batches in localStorage, the only place a departing page can write at once. */
export class Spills {
  readonly #notes: Notes;
  readonly #context: LayoutContext;
  /** The spills whose batches this tab is saving. */
  readonly #held = new Set<string>();
  readonly #unreadable = new Set<string>();
  #reported = false;

  constructor(notes: Notes, context: LayoutContext) {
    this.#notes = notes;
    this.#context = context;
  }

  /**
   * Spills batches of one scope and generation. If they do not fit together, the small ones go
   * first. One that is left out is no fault while the page stays, since it is being saved.
   */
  write(batches: readonly Batch[], pageStays = false): void {
    if (!this.#notes.exists || this.#write(batches)) return;
    if (this.#writeEach(batches) || pageStays) return;
    const message =
      'Unsaved writes do not fit in localStorage. Await flush() before leaving the page.';
    if (!this.#reported) this.#context.report(new StoreError('storage-full', message));
    this.#reported = true;
  }

  /** The spills that others have left. Void ones are removed. */
  read(): Spill[] {
    const { names, generations, report, serves } = this.#context;
    const spills: Spill[] = [];
    for (const name of this.#notes.names(names.prefix('spill'))) {
      const item = names.parse(name);
      if (item.kind !== 'spill' || !serves(item.address)) continue;
      if (generations.isVoid(item)) this.#notes.remove(name);
      const text =
        this.#held.has(name) || this.#unreadable.has(name) ? null : this.#notes.get(name);
      if (text === null) continue;
      if (readableHeader(name, text, report)) spills.push({ ...item, name, text });
      else this.#unreadable.add(name);
    }
    return spills;
  }

  /** Takes on the duty of saving a spill. False if this tab has it already. */
  hold(name: string): boolean {
    if (this.#held.has(name)) return false;
    this.#held.add(name);
    return true;
  }

  /** Removes each held spill that none of the unsaved batches needs. */
  release(unsaved: () => readonly Batch[]): void {
    if (this.#held.size === 0) return;
    const needed = new Set(unsaved().map(({ spill }) => spill));
    for (const name of this.#held) {
      if (needed.has(name)) continue;
      this.#notes.remove(name);
      this.#held.delete(name);
    }
  }

  /** Edits go last and in their order, and none goes without what it builds on. */
  #writeEach(batches: readonly Batch[]): boolean {
    const size = ({ records }: Batch): number =>
      records.reduce((sum, one) => sum + one.payload.length, 0);
    const whole = batches.filter((batch) => !holdsEdits(batch)).sort((a, b) => size(a) - size(b));
    for (const batch of whole) if (!this.#write([batch])) break;
    const left: Batch[] = [];
    for (const batch of batches) {
      if (holdsEdits(batch) && !left.some((earlier) => buildsOn(batch, earlier))) {
        this.#write([batch]);
      }
      if (!batch.spill) left.push(batch);
    }
    return left.length === 0;
  }

  #write(batches: readonly Batch[]): boolean {
    const [first] = batches;
    if (!first) return true;
    const { address, generation } = first;
    const name = this.#context.names.inScope('spill', address, generation, randomId(12));
    if (!this.#notes.set(name, encodeCommit(RecordSet.merge(batches), generation))) return false;
    this.#held.add(name);
    for (const batch of batches) batch.spill = name;
    return true;
  }
}
