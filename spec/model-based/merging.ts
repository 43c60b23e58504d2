// The one rule for edits: a page shows the result of the writes that it knows, in their order.
// The model is not sure of either, so it tries each choice, from the top write downwards.
import { type Arrival, land, type Landing, type SavedEdit } from './edits';
import type { Model, Write } from './model';
import type { Place } from './places';
import { apply, distinct, isEncrypted, isVersioned, idOf, open, type State } from './values';

export interface Outcome {
  readonly state: State;
  /** Housekeeping took the value away, and no delete. */
  readonly hasLapsed: boolean;
  /** The writes that take part in every order that leads to it. */
  readonly writes: Write[];
  /** The edits that every such order drops. */
  readonly dropped: Write[];
}

export class Merging {
  readonly #found = new Map<string, Outcome[]>();

  /** `isNow` is false for what a page may have shown earlier, when less was settled. */
  constructor(
    private readonly model: Model,
    private readonly place: Place,
    private readonly isNow: boolean,
  ) {}

  /** What the place may hold with `top` as its last write, above some of `pool` and all `known`. */
  upTo(top: Write, pool: Write[], known: Set<Write>): Outcome[] {
    const { edit } = top;
    if (!edit) return top.states.map((state) => whole(top, state));
    this.model.spend(pool.length);
    const below = pool.filter((one) => one !== top && !this.model.beats(this.place, one, top));
    const sure = new Set(below.filter((one) => known.has(one) || edit.knew.has(one)));
    const key = [top, ...below].map((one) => (sure.has(one) ? `${one.id}!` : one.id)).join();
    let outcomes = this.#found.get(key);
    if (!outcomes) this.#found.set(key, (outcomes = this.#withEdit(top, edit, below, sure)));
    return outcomes;
  }

  #withEdit(top: Write, edit: SavedEdit, below: Write[], known: Set<Write>): Outcome[] {
    const { model, place } = this;
    const knowsMore = [...known].some((one) => !edit.knew.has(one));
    /** What a page that knows less than this one may have made of it. */
    const elsewhere = () => (knowsMore ? this.upTo(top, below, edit.knew) : []);
    /** The edit's page saves its whole value. */
    const rescue = () => {
      const saved = [...top.states, ...elsewhere().flatMap(({ state }) => state ?? [])];
      // That is a fold, so the edits that it did not know may come late above it.
      const unknown = below.filter((one) => !edit.knew.has(one));
      return withLate(model, place, saved, unknown);
    };

    const hasMissed = (one: Write) => one.edit?.passed.has(top) && !edit.knew.has(one);
    const arrival = below.some(hasMissed) ? 'after a fold' : 'in time';
    const outcomes = model
      .unbeaten(place, below, (one) => known.has(one))
      .flatMap((next) => this.#basesAt(next, edit, below, known))
      .flatMap((base) => this.#land(top, base, rescue, arrival));

    // Its page may have heard of what strands it before it heard of the writes above that.
    if (knowsMore && below.some((one) => mayStrand(place, one, edit)))
      outcomes.push(...rescue().map((state) => whole(top, state)));

    for (const late of lateChoices(below, edit)) {
      const inTime = below.filter((one) => !late.includes(one));
      outcomes.push(...this.#aboveFold(this.upTo(top, inTime, known), late, below, known));
    }
    // Such a page may also have expired or migrated it.
    const era = model.eraSince(top, edit.settled);
    if (model.hasHousekeeping(place, era)) {
      for (const { state } of elsewhere()) {
        const later = model.aged(place, state, -Infinity, era).filter((one) => one !== state);
        outcomes.push(...later.map((one) => ({ ...whole(top, one), hasLapsed: !one })));
      }
    }
    return merged(outcomes);
  }

  /** What an edit may find directly above `next`. */
  #basesAt(next: Write, edit: SavedEdit, below: Write[], known: Set<Write>): Outcome[] {
    const era = this.model.eraSince(next, edit.settled);
    return this.upTo(next, below, known).flatMap((outcome) =>
      this.model
        .aged(this.place, outcome.state, edit.now, era)
        .map((state) =>
          state === outcome.state ? outcome : { ...outcome, state, hasLapsed: !state },
        ),
    );
  }

  #aboveFold(folds: Outcome[], late: Write[], below: Write[], known: Set<Write>): Outcome[] {
    const { model, place } = this;
    let outcomes = folds;
    for (const write of late) {
      if (!write.edit) {
        const landed = outcomes.flatMap((base) =>
          landEarly(place, write, base.state).map((state) => ({ ...base, state })),
        );
        outcomes = merged([...outcomes, ...landed]);
        continue;
      }
      const landed = outcomes.flatMap((base) => this.#land(write, base, () => [], 'late'));
      // If the fold was migrated, the whole value that the edit's page would save is late too.
      if (isVersioned(place) && model.hasUpgraded) write.mayConflict = true;
      // While it waited, its page may have replaced it, or found it expired.
      const isOver = (state: State) => (state?.expiry ?? Infinity) <= model.latestSince(write);
      const since = below.filter((one) => one === write || model.beats(place, one, write));
      const isDue = known.has(write) && since.every((one) => one.edit && !one.states.some(isOver));
      outcomes = merged(isDue ? landed : [...outcomes, ...landed]);
    }
    return outcomes;
  }

  #land(write: Write, base: Outcome, rescue: () => State[], arrival: Arrival): Outcome[] {
    const edit = write.edit as SavedEdit;
    this.model.spend(edit.saw.length);
    const { state, hasLapsed, dropped } = base;
    const writes = [...base.writes, write];
    // Nobody can follow a row without an id past an edit that is left out.
    const without = () => ({
      state: state && { ...state, lineage: `no ${write.id}` },
      hasLapsed,
      writes,
      dropped,
    });
    const outcomesOf = (landing: Landing): Outcome[] => {
      if (landing === 'unchanged') return [{ state, hasLapsed, writes, dropped }];
      if (typeof landing !== 'string')
        return [{ state: landing, hasLapsed: false, writes, dropped }];
      if (landing === 'conflict' && !hasLapsed) {
        write.mayConflict = true;
        return [{ ...without(), dropped: [...dropped, write] }];
      }
      // Without its key, the edit's page cannot save a whole value.
      if (isEncrypted(this.place) && write.by?.secret !== edit.writer.secret)
        write.mayConflict = true;
      // A fold drops it, if its page sleeps for that long.
      if (hasLapsed && write.isOld) write.mayConflict = true;
      // A wipe is a clear.
      if (this.model.hasUpgraded && this.place.namespaceVersion === 1) write.mayConflict = true;
      // The whole value replaces the edits that its page did not know.
      for (const lower of base.writes)
        if (lower.edit && !edit.knew.has(lower)) lower.mayConflict = true;
      const rescued = rescue().map((one) => whole(write, one));
      // It may also share the fate of the first edit that it was made on.
      const firsts = [...edit.knew].filter((one) => one.edit?.saw.includes(null));
      const mayBeDropped = [...dropped, ...firsts.filter(({ mayConflict }) => mayConflict)];
      const followsDropped = mayBeDropped.some(({ by }) => by === write.by);
      // Of two pages that save their whole values, one loses.
      const isRival = (one: Write) => one.edit && one.by !== write.by && !edit.knew.has(one);
      // A page with the value's key may migrate it first, and that fold passes the edit.
      const mayBePassed =
        isVersioned(this.place) &&
        this.model.hasUpgraded &&
        !!state?.secret &&
        state.secret !== edit.writer.secret;
      const mayLose = followsDropped || mayBePassed || base.writes.some(isRival);
      if (mayLose) write.mayConflict = true;
      const isRescued = this.isNow && edit.settled?.hasWriter && arrival !== 'late' && !mayLose;
      return isRescued ? rescued : [without(), ...rescued];
    };
    return land(this.place, edit, state, arrival).flatMap(outcomesOf);
  }
}

/** The folds, and all that may come of them with some of the `late` edits on top. */
export function withLate(model: Model, place: Place, folds: State[], late: Write[]): State[] {
  let states = folds;
  for (const write of late) {
    const { edit } = write;
    if (!edit && !write.blind) continue;
    model.spend(states.length);
    const landed = states.flatMap((state) =>
      edit ? land(place, edit, state, 'late') : landEarly(place, write, state),
    );
    if (landed.includes('conflict') || landed.includes('stranded')) write.mayConflict = true;
    states = distinct([...states, ...landed.filter((one) => typeof one !== 'string')]);
  }
  return states;
}

/** A write to a part that was made before loading saw nothing, so it applies however late it is. */
function landEarly(place: Place, write: Write, fold: State): State[] {
  const { blind } = write;
  const state = blind && apply(place, fold, blind.change, blind.writer);
  if (state === 'refused') write.mayConflict = true;
  if (!state || typeof state === 'string') return [];
  return fold ? [state, { ...state, expiry: fold.expiry }] : [state];
}

function whole(write: Write, state: State): Outcome {
  return { state, hasLapsed: !state && write.source !== undefined, writes: [write], dropped: [] };
}

/** Whether an edit that was made on a value may find it evicted, expired or re-sealed by `write`. */
function mayStrand(place: Place, write: Write, { knew, saw, writer, now }: SavedEdit): boolean {
  const isLost = (state: State) =>
    state
      ? typeof open(place, state, writer) === 'string' || (state.expiry ?? Infinity) <= now
      : write.source !== undefined;
  return !knew.has(write) && saw.some(Boolean) && write.states.some(isLost);
}

/** Each set of writes that a fold of `edit` may have missed. A page saves its writes in order. */
function lateChoices(below: Write[], { passed, knew }: SavedEdit): Write[][] {
  if (passed.size === 0) return [];
  const late = below.filter((one) => passed.has(one) && !knew.has(one));
  let choices: Write[][] = [[]];
  for (const page of new Set(late.map(({ by }) => by))) {
    const own = late.filter(({ by }) => by === page);
    choices = choices.flatMap((rest) => [rest, ...own.map((_, at) => [...rest, ...own.slice(at)])]);
  }
  return choices.slice(1).map((choice) => late.filter((one) => choice.includes(one)));
}

function merged(outcomes: Outcome[]): Outcome[] {
  if (outcomes.length < 2) return outcomes;
  const byState = new Map<string | boolean, Outcome>();
  for (const outcome of outcomes) {
    const key = outcome.state ? idOf(outcome.state) : outcome.hasLapsed;
    const other = byState.get(key);
    if (!other) {
      byState.set(key, outcome);
      continue;
    }
    const writes = shared(outcome.writes, other.writes);
    const dropped = shared(outcome.dropped, other.dropped);
    byState.set(key, { state: other.state, hasLapsed: other.hasLapsed, writes, dropped });
  }
  return [...byState.values()];
}

const shared = (some: Write[], others: Write[]) =>
  some.length === 0 ? some : some.filter((write) => others.includes(write));
