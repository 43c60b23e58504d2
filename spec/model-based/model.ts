// The reference model. It is a list of the writes made to each place, and one rule: a page may
// show any write that is not beaten by a write which that page must know of. If that write is an
// edit, merging.ts says what it shows.
import type { SavedEdit } from './edits';
import { Merging, type Outcome } from './merging';
import type { Place } from './places';
import { distinct, isVersioned, upgraded, type State } from './values';

/** What the model knows of an open page. All moments are counted by `Model.moment`. */
export interface Witness {
  readonly openedAt: number;
  /** It must know every write that was confirmed before this moment. */
  syncedAt: number;
  signedInAt: number;
  readonly secret?: string | null;
  /** The writes that it made, or was seen to read. */
  readonly seen: Set<Write>;
}

/** What housekeeping could do up to some moment. */
export interface Era {
  /** The latest that the time had been. */
  readonly latest: number;
  readonly hasUpgraded: boolean;
}

export interface Write {
  readonly id: number;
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
  /** Set if it is saved as an edit. Its `states` are then only what its own page showed. */
  readonly edit?: SavedEdit;
  /** Set on a write to a part that was made before loading, or on an empty key. */
  readonly blind?: Pick<SavedEdit, 'change' | 'writer' | 'passed'>;
  /** Set on a write to a part, once it is old enough for any page to fold it. */
  isOld?: boolean;
  /** Whether an order that the model has tried drops it. */
  mayConflict?: boolean;
  /** Works `states` out anew, where they depend on writes that may have come since. */
  readonly restate?: () => State[];
}

export interface Showing extends Omit<Outcome, 'hasLapsed'> {
  readonly top: Write;
  /** The state before time had its way. */
  readonly held: State;
}

const NOTHING_YET: Write = {
  ...{ id: -1, by: null, from: 0, until: 0, signedInAt: 0, clock: 0, confirmedAt: 0, batch: [] },
  states: [null],
};

const NONE = new Set<Write>();

const originOf = (write: Write): Write => (write.source ? originOf(write.source) : write);
const derivesFrom = ({ source }: Write, other: Write): boolean =>
  source !== undefined && (source === other || derivesFrom(source, other));

export class Model {
  readonly places = new Map<string, { place: Place; writes: Write[]; restatedAt?: string }>();
  readonly erases: Write[] = [];
  /** Whether the second release of the app has run. It migrates, and wipes the old namespace. */
  hasUpgraded = false;
  /** How many more steps it will take in trying orders, whose number can grow exponentially. */
  patience = 100_000;
  readonly #now: () => number;
  readonly #pages: () => string;
  readonly #setBack: { at: number; from: number }[] = [];
  /** By expiry, how much later it may have become. */
  readonly #slips = new Map<number, number[]>();
  readonly #mergings = new Map<string, { basis: string; merging: Merging }>();
  #moment = 0;

  /** `pages` sums up what the writes made before loading depend on, outside of the model. */
  constructor(now: () => number, pages: () => string) {
    this.#pages = pages;
    this.#now = now;
  }

  spend(steps: number): void {
    this.patience -= steps;
    if (this.patience <= 0) throw new Error('There are too many orders to try.');
  }

  moment(): number {
    return ++this.#moment;
  }

  /** For a ttl that rests on an answer which may have been cached. See docs/time.md. */
  mayLengthen(expiry: number): void {
    if (!this.#slips.has(expiry)) this.#slips.set(expiry, [0]);
  }

  beforeClockIsSetBack(ms: number): void {
    for (const slips of this.#slips.values()) slips.push(...slips.map((slip) => slip + ms));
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

  derive(place: Place, source: Write, by: Witness, change: (state: State) => State[]): Write {
    const known = source.edit && this.knownAt(place, by);
    const held = () => this.#outcomes(place, source, known).map(({ state }) => state);
    const restate = () => distinct(held().flatMap(change));
    return this.#after(place, source, { by, states: restate(), restate });
  }

  /** An expiry or an eviction. */
  remove(place: Place, source: Write, by: Witness): Write {
    return this.#after(place, source, { by, states: [null], restate: undefined });
  }

  #after(place: Place, source: Write, own: Pick<Write, 'by' | 'states' | 'restate'>): Write {
    const plain = {
      erases: undefined,
      edit: undefined,
      blind: undefined,
      mayConflict: false,
      batch: [],
    };
    return this.add(place, {
      ...source,
      ...plain,
      ...own,
      source,
      id: this.moment(),
      confirmedAt: Infinity,
    });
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
    const counts = (write: Write) => write.from <= until || originOf(write).by !== page;
    const knows = (write: Write) => counts(write) && this.knows(page, write);
    const tops = this.unbeaten(place, this.#all(place), knows).filter(counts);
    if (tops.some(({ edit, restate }) => edit ?? restate)) this.#restate(place);
    return tops;
  }

  writesAt(place: Place): Write[] {
    this.#restate(place);
    return this.places.get(place.id)?.writes ?? [];
  }

  knownAt(place: Place, page: Witness): Set<Write> {
    return new Set(this.#all(place).filter((write) => this.knows(page, write)));
  }

  /** All that `page` may be showing at `place`. */
  showable(place: Place, page: Witness): Showing[] {
    const tops = this.candidates(place, page);
    const hasEdits = tops.some(({ edit }) => edit);
    const all = hasEdits ? this.#all(place) : [];
    const known = hasEdits ? this.knownAt(place, page) : NONE;
    const merging = this.#mergingAt(place);
    return tops.flatMap((top) => {
      const era = this.eraSince(top);
      return merging.upTo(top, all, known).flatMap((outcome) => {
        const states = this.aged(place, outcome.state, this.#now(), era);
        const { state: held, writes, dropped } = outcome;
        return states.map((state) => ({ state, held, top, writes, dropped }));
      });
    });
  }

  /** Tries each order that ends in `write`, which notes the edits that may be dropped. */
  tryOrders(place: Place, write: Write): void {
    this.#restate(place);
    this.#outcomes(place, write);
  }

  /** The writes that one made before loading may land on. `isSure` picks those it cannot miss. */
  below(place: Place, early: Write, isSure: (write: Write) => boolean): Write[] {
    const knows = (write: Write) => isSure(write) || this.#heardAtSignIn(early.signedInAt, write);
    return this.unbeaten(place, this.#all(place), knows).filter(
      (write) =>
        originOf(write) !== early && write.from <= early.until && !this.beats(place, write, early),
    );
  }

  /** What may have become of a write by the time `now`, for one who `knows` some of those below. */
  statesOf(
    place: Place,
    write: Write,
    now = this.#now(),
    knows?: (write: Write) => boolean,
  ): State[] {
    const known = write.edit && knows && new Set(this.#all(place).filter(knows));
    const era = this.eraSince(write);
    const outcomes = this.#outcomes(place, write, known);
    return distinct(outcomes.flatMap(({ state }) => this.aged(place, state, now, era)));
  }

  /** From a write, or from the start, up to now or to the `end` of an earlier era. */
  eraSince(write = NOTHING_YET, end?: Era): Era {
    const latest = Math.min(this.latestSince(write), end?.latest ?? Infinity);
    return { latest, hasUpgraded: end?.hasUpgraded ?? this.hasUpgraded };
  }

  /** What may have become of a state by the time `now`, with nobody writing. */
  aged(place: Place, value: State, now: number, era: Era): State[] {
    const slips = value?.expiry && this.#slips.get(value.expiry);
    if (!slips) return this.#agedAlone(place, value, now, era);
    const values = slips.map((slip) => ({ ...value, expiry: (value.expiry as number) + slip }));
    return values.flatMap((one) => this.#agedAlone(place, one, now, era));
  }

  #agedAlone(place: Place, value: State, now: number, { latest, hasUpgraded }: Era): State[] {
    const expiry = value?.expiry ?? Infinity;
    if (!value || expiry <= now) return [null];
    const mayBeWiped = hasUpgraded && place.namespaceVersion === 1;
    const mayBeMigrated = hasUpgraded && isVersioned(place) && value.release === 1;
    return [
      value,
      ...(expiry <= latest || mayBeWiped ? [null] : []),
      ...(mayBeMigrated ? [upgraded(value)] : []),
    ];
  }

  hasHousekeeping(place: Place, era: Era): boolean {
    const ages = (state: State) => this.aged(place, state, -Infinity, era).length > 1;
    return this.#all(place).some(({ states }) => states.some(ages));
  }

  #outcomes(place: Place, write: Write, known = NONE): Outcome[] {
    return new Merging(this, place, false).upTo(write, write.edit ? this.#all(place) : [], known);
  }

  /** Pages often read while nothing changes, so the orders that were tried are kept until then. */
  #mergingAt(place: Place): Merging {
    const writes = this.places.get(place.id)?.writes ?? [];
    const secrets = writes.map(({ by }) => by?.secret);
    const basis = [this.#basisOf(writes), this.#now(), this.#setBack.length, secrets].join();
    let kept = this.#mergings.get(place.id);
    if (kept?.basis !== basis) {
      this.#mergings.set(place.id, (kept = { basis, merging: new Merging(this, place, true) }));
    }
    return kept.merging;
  }

  /** Two writes made before loading may each lie below the other, so this goes on until stable. */
  #restate({ id }: Place): void {
    const held = this.places.get(id);
    const open = held?.writes.filter(({ restate }) => restate) ?? [];
    if (!held || open.length === 0) return;
    const basis = this.#basisOf(held.writes);
    if (held.restatedAt === basis) return;
    held.restatedAt = basis;
    const count = () => open.reduce((sum, { states }) => sum + states.length, 0);
    for (const write of open) write.states = [];
    for (let before = -1; count() > before;) {
      before = count();
      for (const write of open) write.states = write.restate?.() ?? [];
      if (open.length === 1) return;
    }
  }

  /** Changes whenever restating these writes could give something else. */
  #basisOf(writes: Write[]): string {
    const all = [...writes, ...this.erases];
    const turns = all.map(({ until, unannounced, confirmedAt, edit, blind }) =>
      [until, unannounced, confirmedAt, (edit ?? blind)?.passed.size, !edit?.settled].join(),
    );
    const mayExpire = writes.some(({ states }) => states.some((state) => state?.expiry));
    const time = mayExpire && [this.#now(), this.#setBack.length];
    return [turns, time, this.hasUpgraded, this.#pages()].join();
  }

  #all(place: Place): Write[] {
    return [NOTHING_YET, ...(this.places.get(place.id)?.writes ?? []), ...this.#erasesOf(place)];
  }

  unbeaten(place: Place, writes: Write[], knows: (write: Write) => boolean): Write[] {
    const known = writes.filter(knows).reverse();
    return writes.filter((write) => !known.some((other) => this.beats(place, other, write)));
  }

  /** Whether `winner` is sure to come after `loser`. Of two writes, neither need be. */
  beats(place: Place, winner: Write, loser: Write): boolean {
    if (derivesFrom(winner, loser)) return true;
    const [a, b] = [originOf(loser), originOf(winner)];
    if (a === b || b === NOTHING_YET) return false;
    if (a === NOTHING_YET) return true;
    // An erase voids all that earlier sign-ins wrote, and all that they go on to write.
    if (b.erases) return (a.erases ? a.from : a.signedInAt) < b.from;
    if (a.erases) return this.#heardAtSignIn(b.signedInAt, a);
    if (b.edit?.knew.has(a)) return true;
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
