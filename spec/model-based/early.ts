// What hiding or leaving a page does to the writes that it made before loading.
import type { Write } from './model';
import type { Page } from './page';
import type { Place } from './places';
import { apply, distinct, type Change, type Reader, type State } from './values';
import type { World } from './world';

/** An expiry from an update. It is not sure if an erase or the clock may have ended that value. */
export interface Kept {
  readonly expiry: number;
  readonly isSure: boolean;
}

interface Row {
  readonly write: Write;
  readonly place: string;
  /** Makes the write on a value. If that is refused, the value stays. */
  readonly redo: (state: State) => State;
  /** An update has no saved form, so it is never copied to localStorage. */
  readonly isUpdate: boolean;
  /** Whether it takes fields or a lifetime from the page's write below it. */
  readonly buildsOn: boolean;
  /** The expiry that an update gave the key, if it still holds after this write. */
  readonly fromUpdate: Kept | undefined;
}

export class EarlyWrites {
  /** The expiry that a write keeps from an update, since the page was left before loading. */
  readonly keptExpiries = new Map<Write, Kept>();
  /** By place, what its last write may have come to without the saved value. */
  readonly guesses = new Map<string, State[]>();
  readonly #rows: Row[] = [];
  /** The places to which this page may have given a lifetime. */
  readonly #expiring = new Set<string>();

  add({ model, now }: World, place: Place, change: Change, writer: Reader, write: Write): void {
    this.guesses.set(place.id, write.states);
    const { edit, expiry } = change;
    const isUpdate = edit.do === 'update';
    const inherits = edit.do !== 'delete' && expiry === undefined;
    const isPartial = edit.do !== 'set' && edit.do !== 'delete';
    const buildsOn = isPartial || (inherits && this.#expiring.has(place.id));

    const last = this.#rows.findLast((row) => row.place === place.id);
    const below = last?.fromUpdate;
    let fromUpdate = isUpdate && expiry ? { expiry, isSure: true } : undefined;
    if (inherits && below && below.expiry > now) {
      const { signedInAt } = last.write;
      const isNews = ({ erases, from, unannounced }: Write) =>
        erases === place.user && (from > signedInAt || unannounced !== undefined);
      const mayBeErased = signedInAt !== write.signedInAt && model.erases.some(isNews);
      const mayBeOver = below.expiry <= model.latestSince(last.write);
      fromUpdate = { ...below, isSure: below.isSure && !mayBeOver && !mayBeErased };
    }
    const redo = (state: State): State => {
      const outcome = apply(place, state, change, writer);
      return typeof outcome === 'string' ? state : outcome;
    };
    this.#rows.push({ redo, write, place: place.id, isUpdate, buildsOn, fromUpdate });

    if (expiry) this.mayExpire(place);
    else if (!inherits) this.#expiring.delete(place.id);
  }

  mayExpire({ id }: Place): void {
    this.#expiring.add(id);
  }

  /** What a hidden page may hold back: its updates, and each batch that builds on what it holds back. */
  heldBack(): Set<Write> {
    const held = new Set<Write>();
    const places = new Set<string>();
    const waits = (row: Row) => row.isUpdate || (row.buildsOn && places.has(row.place));
    for (const batch of new Set(this.#rows.map(({ write }) => write.batch))) {
      const rows = this.#rows.filter(({ write }) => write.batch === batch);
      const isHeld = rows.some(waits);
      for (const { write, place } of rows) {
        if (isHeld) held.add(write);
        if (isHeld) places.add(place);
        else places.delete(place);
      }
    }
    return held;
  }

  /** A left page that loads after all runs its updates again, and writes what follows them anew. */
  runAgain(world: World, page: Page): void {
    const { model } = world;
    const updated = this.#rows.filter(({ write }) => page.overtaken.has(write));
    for (const id of new Set(updated.map(({ place }) => place))) {
      const rows = this.#rows.filter(({ place }) => place === id);
      const { write: last } = rows.at(-1) as Row;
      const { place, writes } = model.places.get(id) as { place: Place; writes: Write[] };
      const { states, signedInAt } = last;
      const anew = rows.slice(rows.findIndex(({ write }) => page.overtaken.has(write)));
      // Another page may have re-sealed what this one had spilled, and so let the update open it.
      const resealed = writes.filter(({ source }) => rows.some(({ write }) => write === source));
      const restate = () =>
        distinct([
          ...(last.restate?.() ?? []),
          ...resealed
            .flatMap((write) => write.states)
            .map((state) => anew.reduce((base, { redo }) => redo(base), state)),
        ]);
      const again = world.newWrite(page, page.line.mishaps, false, { states, restate, signedInAt });
      model.add(place, again);
    }
  }

  /** The updates may be lost now, but the writes after them keep their lifetimes. */
  leave(): void {
    for (const { write, isUpdate, fromUpdate } of this.#rows) {
      if (!isUpdate && fromUpdate !== undefined) this.keptExpiries.set(write, fromUpdate);
    }
  }
}
