// Follows writes on their way to IndexedDB, to tell which of them a fold may have missed.
import type { Write } from './model';
import type { Page } from './page';
import type { Place } from './places';
import { isEncrypted, isVersioned } from './values';
import type { World } from './world';

/** No fold takes an edit that is younger, but for those that the guarantees say come at once. */
const FOLD_AGE = 30_000;

interface Entry {
  readonly place: Place;
  readonly page: Page;
  readonly write: Write;
  /** The true time at which it was made. */
  readonly time: number;
}

const passedBy = ({ edit, blind }: Write) => (edit ?? blind)?.passed ?? new Set<Write>();

export class Journal {
  /** With the writes to a part that were made before loading, which are folded too. */
  readonly #edits: Entry[] = [];
  #onTheirWay: Entry[] = [];

  constructor(private readonly world: World) {}

  get hasUnsettledEdits(): boolean {
    return this.#edits.some(({ write }) => write.edit && !write.edit.settled);
  }

  get hasLateEdits(): boolean {
    return this.#edits.some(({ write }) => [...passedBy(write)].some(({ edit }) => edit));
  }

  add(place: Place, page: Page, write: Write): void {
    const entry = { place, page, write, time: this.world.time.now() };
    this.#onTheirWay.push(entry);
    if (write.edit ?? write.blind) this.#edits.push(entry);
  }

  update(): void {
    const { time, deviceClock } = this.world;
    for (const entry of this.#edits) {
      const { write, place } = entry;
      write.isOld ||= Math.max(time.now() - entry.time, deviceClock - write.clock) >= FOLD_AGE;
      for (const late of write.isOld || this.#foldsAtOnce(entry) ? this.#onTheirWay : []) {
        if (late.place.id === place.id && late.page !== entry.page) passedBy(write).add(late.write);
      }
    }
    this.#onTheirWay = this.#onTheirWay.filter(
      ({ page }) => page.line.isDead || !page.isLoaded || page.status !== 'saved',
    );
  }

  /** A migration does, and so does a dropped edit that named a lifetime. */
  #foldsAtOnce({ place, write }: Entry): boolean {
    if (isVersioned(place) && this.world.model.hasUpgraded) return true;
    return this.#edits.some(
      (other) =>
        other.place.id === place.id &&
        other.write.from <= write.from &&
        other.write.edit?.change.expiry !== undefined &&
        this.#edits.some((rival) => rival.place.id === place.id && rival.page !== other.page),
    );
  }

  /** Every page has saved all that it has, and has read all that is saved. */
  settle(): void {
    this.#onTheirWay = [];
    for (const { place, page, write } of this.#edits) {
      const { edit } = write;
      if (!edit || edit.settled) continue;
      const hasKey = !isEncrypted(place) || page.secret === edit.writer.secret;
      const hasWriter = !page.line.isDead && hasKey && page.signedInAt === write.signedInAt;
      edit.settled = { ...this.world.model.eraSince(), hasWriter };
    }
  }
}
