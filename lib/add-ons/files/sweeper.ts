import { EMPTY, endWith, from, ignoreElements, merge, switchMap, takeUntil } from 'rxjs';
import { randomId } from '../../model/bytes';
import type { EntryBytes, Port } from '../../store/port';
import { COLLECTION, type FileEntry } from './file-entry';

/** The first sweep waits until the app has started. */
const START_DELAY = 3000;

/** Where no lock can tell, a `put` that began this long ago counts as ended. */
const LONGEST_PUT = 24 * 3_600_000;

/** Removes the bytes that no entry holds, whoever owns them. A store has one. */
export class Sweeper {
  readonly #port: Port;
  /** The ids of bytes that no other tab is writing: this tab's own, and those seen in an entry. */
  readonly #known = new Set<string>();
  #isRunning = false;
  #isDue = false;

  constructor(port: Port) {
    this.#port = port;
    const { page, disks, bytes } = port;
    const started$ = from(disks.ready()).pipe(switchMap(() => page.time.after(START_DELAY)));
    const changes$ = bytes.changesIn(COLLECTION);
    merge(page.isBrowser ? started$ : EMPTY, changes$)
      .pipe(takeUntil(changes$.pipe(ignoreElements(), endWith(0))))
      .subscribe(() => void this.#run());
  }

  /** An id for the bytes of a `put`. It starts with the time. */
  newId(): string {
    const id = `${Math.floor(this.#port.page.time.now())}-${randomId(12)}`;
    this.#known.add(id);
    return id;
  }

  async #run(): Promise<void> {
    this.#isDue = true;
    if (this.#isRunning) return;
    this.#isRunning = true;
    while (this.#isDue) {
      this.#isDue = false;
      // What a fault leaves behind opens with no key, and the next sweep tries again.
      const found = await this.#port.bytes.all().catch(() => []);
      await Promise.allSettled(found.map(({ entry, ids }) => this.#sweep(entry, ids)));
    }
    this.#isRunning = false;
  }

  async #sweep(entry: EntryBytes, ids: readonly string[]): Promise<void> {
    if (this.#unheld(entry, ids).length === 0) return;
    // A put holds this lock from its first piece until its entry is saved.
    await entry.exclusive(async () => {
      const unheld = this.#unheld(entry, ids);
      // Until the next file's entry is on the disk, a reload would bring the last one back.
      if (entry.peek().isGone || (await this.#port.disks.flush())) await entry.remove(unheld);
    });
  }

  #unheld(entry: EntryBytes, ids: readonly string[]): string[] {
    const { isGone, value } = entry.peek();
    const held = (value as FileEntry | undefined)?.bytes;
    if (held !== undefined) this.#known.add(held);
    else if (!isGone) return [];
    const hasEnded = (id: string): boolean =>
      this.#known.has(id) || this.#port.page.time.now() - parseInt(id, 10) > LONGEST_PUT;
    return ids.filter((id) => id !== held && (entry.isLockCertain || hasEnded(id)));
  }
}
