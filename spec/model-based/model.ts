// The reference model. It is a list of the writes made to each place, and one rule: a page may
// show any write that is not beaten by a write which that page must know of.
import type { Place } from './places';
import { distinct, isVersioned, upgraded, type State } from './values';

/** What the model knows of an open page. All moments are counted by `Model.moment`. */
export interface Witness {
  readonly openedAt: number;
  /** It must know every write that was confirmed before this moment. */
  syncedAt: number;
  signedInAt: number;
  /** The writes that it made, or was seen to read. */
  readonly seen: Set<Write>;
}

export interface Write {
  readonly by: Witness | null;
  /** The user, if this is an erase. */
  readonly erases?: string;
  /** Housekeeping (expiry, eviction, re-sealing) takes the place of its source in the order. */
  readonly source?: Write;
  /** It takes its turn between these moments, which differ for a write made before loading. */
  readonly from: number;
  until: number;
  readonly signedInAt: number;
  /** The device's clock when it was made. */
  readonly clock: number;
  /**
   * Set if a crash or a full localStorage kept other tabs from learning its turn. They are then
   * sure to come after it only when the device's clock has passed this time.
   */
  unannounced?: number;
  /** From this moment on, it may not be lost. */
  confirmedAt: number;
  /** The writes that are saved with it, or not at all. */
  batch: Write[];
  /** What the place may hold after it: more than one state if what it built on is not known. */
  states: State[];
  /** Works `states` out anew, where they depend on writes that may have come since. */
  readonly restate?: () => State[];
}

const NOTHING_YET: Write = {
  ...{ by: null, from: 0, until: 0, signedInAt: 0, clock: 0, confirmedAt: 0, batch: [] },
  states: [null],
};

const originOf = (write: Write): Write => (write.source ? originOf(write.source) : write);
const derivesFrom = ({ source }: Write, other: Write): boolean =>
  source !== undefined && (source === other || derivesFrom(source, other));

export class Model {
  readonly places = new Map<string, { place: Place; writes: Write[]; restatedAt?: number }>();
  readonly erases: Write[] = [];
  /** Whether the second release of the app has run. It migrates, and wipes the old namespace. */
  hasUpgraded = false;
  readonly #now: () => number;
  readonly #setBack: { at: number; from: number }[] = [];
  #moment = 0;

  constructor(now: () => number) {
    this.#now = now;
  }

  moment(): number {
    return ++this.#moment;
  }

  beforeClockIsSetBack(): void {
    this.#setBack.push({ at: this.moment(), from: this.#now() });
  }

  /** The latest that the time has been since a write was made. */
  latestSince({ from }: Write): number {
    const setBack = this.#setBack.filter(({ at }) => at > from);
    return Math.max(this.#now(), ...setBack.map((before) => before.from));
  }

  add(place: Place, write: Write): Write {
    const writes = this.places.get(place.id)?.writes ?? [];
    writes.push(write);
    // Without `restatedAt`: a write made before loading may land on this one.
    this.places.set(place.id, { place, writes });
    return write;
  }

  derive(place: Place, source: Write, by: Witness, change: (state: State) => State): Write {
    const restate = () => distinct(source.states.map(change));
    const own = { source, by, states: restate(), restate, confirmedAt: Infinity, batch: [] };
    return this.add(place, { ...source, ...own, erases: undefined });
  }

  knows(page: Witness, write: Write): boolean {
    return (
      page.seen.has(write) ||
      write.confirmedAt < page.syncedAt ||
      this.#heardAtSignIn(page.signedInAt, write)
    );
  }

  /** The writes that `page` may be showing at `place`, leaving out its own from after `until`. */
  candidates(place: Place, page: Witness, until = Infinity): Write[] {
    this.#restate(place);
    const counts = (write: Write) => write.from <= until || originOf(write).by !== page;
    return this.#unbeaten(place, (write) => counts(write) && this.knows(page, write)).filter(
      counts,
    );
  }

  /** The writes that one made before loading may land on. `isSure` picks those it cannot miss. */
  below(place: Place, early: Write, isSure: (write: Write) => boolean): Write[] {
    const knows = (write: Write) => isSure(write) || this.#heardAtSignIn(early.signedInAt, write);
    return this.#unbeaten(place, knows).filter(
      (write) =>
        originOf(write) !== early && write.from <= early.until && !this.#beats(place, write, early),
    );
  }

  /** What may have become of a write by the time `now`, with nobody writing. */
  statesOf(place: Place, write: Write, now = this.#now()): State[] {
    const latest = this.latestSince(write);
    const mayBeWiped = this.hasUpgraded && place.namespaceVersion === 1;
    const states = write.states.flatMap((value): State[] => {
      const expiry = value?.expiry ?? Infinity;
      if (!value || expiry <= now) return [null];
      const mayBeMigrated = this.hasUpgraded && isVersioned(place) && value.release === 1;
      return [
        value,
        ...(expiry <= latest || mayBeWiped ? [null] : []),
        ...(mayBeMigrated ? [upgraded(value)] : []),
      ];
    });
    return distinct(states);
  }

  /** Two writes made before loading may each lie below the other, so this goes on until stable. */
  #restate({ id }: Place): void {
    const held = this.places.get(id);
    if (!held || held.restatedAt === this.#moment) return;
    held.restatedAt = this.#moment;
    const open = held.writes.filter(({ restate }) => restate);
    const count = () => open.reduce((sum, { states }) => sum + states.length, 0);
    for (const write of open) write.states = [];
    for (let before = -1; count() > before;) {
      before = count();
      for (const write of open) write.states = write.restate?.() ?? [];
    }
  }

  #unbeaten(place: Place, knows: (write: Write) => boolean): Write[] {
    const writes = this.places.get(place.id)?.writes ?? [];
    const all = [NOTHING_YET, ...writes, ...this.#erasesOf(place)];
    const known = all.filter(knows);
    return all.filter((write) => !known.some((other) => this.#beats(place, other, write)));
  }

  /** Whether `winner` is sure to come after `loser`. Of two writes, neither need be. */
  #beats(place: Place, winner: Write, loser: Write): boolean {
    if (derivesFrom(winner, loser)) return true;
    const [a, b] = [originOf(loser), originOf(winner)];
    if (a === b || b === NOTHING_YET) return false;
    if (a === NOTHING_YET) return true;
    // An erase voids all that earlier sign-ins wrote, and all that they go on to write.
    if (b.erases) return (a.erases ? a.from : a.signedInAt) < b.from;
    if (a.erases) return this.#heardAtSignIn(b.signedInAt, a);
    if (a.by === b.by) return a.from < b.from;
    const voidsOnlyB = (erase: Write) =>
      erase.from < a.signedInAt && !this.#heardAtSignIn(b.signedInAt, erase);
    if (this.#erasesOf(place).some(voidsOnlyB)) return false;
    return a.until < b.from && b.clock > (a.unannounced ?? -Infinity);
  }

  #heardAtSignIn(signedInAt: number, { erases, from, unannounced }: Write): boolean {
    return erases !== undefined && from < signedInAt && unannounced === undefined;
  }

  #erasesOf({ user }: Place): Write[] {
    return this.erases.filter(({ erases }) => erases === user);
  }
}
