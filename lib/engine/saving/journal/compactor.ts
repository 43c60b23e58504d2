import { Subscription } from 'rxjs';
import type { Address } from '../../../model/format/address';
import { isRemoval, type Batch } from '../../../model/format/batch';
import type { RecordSet } from '../../../model/format/record-set';
import { grouped } from '../../../model/grouped';
import { givingWay } from '../give-way';
import { isOldTombstone } from '../layout';
import type { SaverOptions } from '../saver';
import { compact, isWorthCompacting, replacedItems } from './compaction';
import type { Journal, JournalItem } from './journal';

const DELAY = 1000;
/** Also the delay after a failure. */
const LONGEST_DELAY = 30_000;

/**
 * After a run, compaction rests a millisecond for this many live characters. The time that the run
 * took is no measure: amid many writes it mostly waits for the disk.
 */
const CHARACTERS_PER_MS = 1024;

export type CompactorOptions = Pick<
  SaverOptions,
  'time' | 'generations' | 'recordsAt' | 'confirmedTime'
>;

/** Decides when a journal's scopes are compacted, and runs one compaction at a time. */
export class Compactor {
  /** Settles when the run in progress, if any, has ended. */
  running: Promise<void> | undefined;
  readonly #journal: Journal;
  readonly #options: CompactorOptions;
  readonly #unsaved: (address: Address) => Batch[];
  readonly #ran: () => void;
  readonly #wanted = new Map<string, Address>();
  #timer = Subscription.EMPTY;
  /** On the monotonic clock. */
  #restUntil = -Infinity;
  #closed = false;

  /** `unsaved` gives the batches of a scope that the disk does not show yet. */
  constructor(
    journal: Journal,
    options: CompactorOptions,
    unsaved: (address: Address) => Batch[],
    ran: () => void,
  ) {
    this.#journal = journal;
    this.#options = options;
    this.#unsaved = unsaved;
    this.#ran = ran;
  }

  consider(address: Address): void {
    this.#wanted.set(address.id, address);
    this.#schedule();
  }

  /** Considers each scope that has waste, or a tombstone that has served its time. */
  tidy(): void {
    const { recordsAt, confirmedTime } = this.#options;
    const now = confirmedTime();
    for (const items of grouped(this.#journal.items.values(), (item) => item.address.id).values()) {
      const [{ address }] = items;
      const records = recordsAt(address);
      // A tombstone names its key, and its item names the user and the subject.
      records.buried ||= records.records().some((record) => isOldTombstone(record, now));
      if (isDue(items, records)) this.consider(address);
    }
  }

  close(): void {
    this.#closed = true;
    this.#timer.unsubscribe();
  }

  #schedule(): void {
    if (this.#closed || this.running || !this.#timer.closed || this.#wanted.size === 0) return;
    const { time } = this.#options;
    const delay = Math.max(DELAY, this.#restUntil - time.monotonic());
    this.#timer = time.after(delay).subscribe(() => {
      this.running = this.#run().then(() => {
        this.running = undefined;
        this.#ran();
        this.#schedule();
      });
    });
  }

  #restFor(ms: number): void {
    const until = this.#options.time.monotonic() + Math.min(LONGEST_DELAY, ms);
    this.#restUntil = Math.max(this.#restUntil, until);
  }

  async #run(): Promise<void> {
    for (const address of [...this.#wanted.values()]) {
      this.#wanted.delete(address.id);
      try {
        await this.#compact(address);
      } catch {
        // Nothing is lost by a failed compaction. A disk that is down is reported by the saves.
        this.#wanted.set(address.id, address);
        this.#restFor(LONGEST_DELAY);
      }
    }
  }

  async #compact(address: Address): Promise<void> {
    const { time, generations, recordsAt, confirmedTime } = this.#options;
    const journal = this.#journal;
    const generation = generations.of(address.user);
    const records = recordsAt(address);
    const found = [...journal.items.values()].filter(
      (item) => item.address.id === address.id && item.generation === generation,
    );
    if (!isDue(found, records)) return;

    // Typing into a large value leaves many copies of it, which would be slow to read.
    const replaced = new Set(replacedItems(found));
    await Promise.all([...replaced].map(({ name }) => journal.remove(name)));
    const items = found.filter((item) => !replaced.has(item));
    if (!isDue(items, records)) return;

    const pace = givingWay(time);
    const pause = async (): Promise<void> => {
      await pace();
      if (this.#closed || generations.isVoid({ address, generation })) {
        throw new Error('Stopped');
      }
    };
    const wasBuried = records.buried;
    // A tombstone that is still on its way to the disk needs another run.
    const unsaved = this.#unsaved(address);
    records.buried &&= unsaved.length > 0;
    const spilled = unsaved.flatMap((batch) =>
      batch.spill && isRemoval(batch) ? batch.records : [],
    );
    try {
      await compact(items, { journal, pause, spilled, now: confirmedTime() });
      this.#restFor(records.size / CHARACTERS_PER_MS);
    } catch (error) {
      records.buried ||= wasBuried;
      throw error;
    }
  }
}

function isDue(items: readonly JournalItem[], records: RecordSet): boolean {
  return items.length > 0 && (records.buried || isWorthCompacting(items, records.size));
}
