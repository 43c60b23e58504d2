import { withLate } from './merging';
import type { Write } from './model';
import type { Page } from './page';
import type { Place } from './places';
import {
  apply,
  distinct,
  emptyValue,
  expiryAfter,
  type Change,
  type Reader,
  type State,
} from './values';
import type { World } from './world';

/** The states that a write made before loading may lead to, which depend on what it lands on. */
export function landing(
  { model, now }: World,
  page: Page,
  place: Place,
  given: Change,
  writer: Reader,
  self: () => Write,
): () => State[] {
  const isOwn = (write: Write) => write.by === page && !write.source && write.from < self().from;
  const isSure = (write: Write) =>
    write.confirmedAt < page.openedAt ||
    (isOwn(write) &&
      page.seen.has(write) &&
      !page.overtaken.has(write) &&
      (!page.line.isDead || write.confirmedAt < Infinity));
  // An update runs again when loading ends, and the clock may have been set back by then.
  const at = given.edit.do === 'update' ? -Infinity : now;
  const statesOf = (writes: Write[]) =>
    distinct(writes.flatMap((write) => model.statesOf(place, write, at, isSure)));

  const landOn = (base: State, change: Change): State[] => {
    const outcome = apply(place, base, change, writer);
    if (outcome === 'nothing to do') return [null, emptyValue(place, writer)];
    if (outcome === 'refused') self().mayConflict = true;
    const state = outcome === 'refused' ? base : outcome;
    // Its writer saw no rows, so nobody can tell how it has moved them.
    return [state && { ...state, lineage: change.mark }];
  };

  const outcomesOf = (change: Change): State[] => {
    const below = model.below(place, self(), isSure);
    const bases = statesOf(below);
    // Built on the page's own value, it may overwrite another tab's, and keep that one's expiry.
    const expiries = [...new Set(bases.map((base) => expiryAfter(change, base)))];
    const overwrites = statesOf(below.length > 1 ? below.filter(isOwn) : [])
      .flatMap((base) => landOn(base, change))
      .flatMap((state) => (state ? expiries.map((expiry) => ({ ...state, expiry })) : []));
    // It keeps the expiry of the page's own value even if that is lost with the page.
    const lost = statesOf(
      bases.includes(null) && change.expiry === undefined ? below.filter(isOwn) : [],
    );
    const alone = landOn(null, change).flatMap((state) =>
      state ? lost.map((own) => ({ ...state, expiry: own?.expiry ?? null })) : [],
    );
    // An update that is refused leaves no record, so a late clear can still change what lies below.
    const isDropped = (base: State) => apply(place, base, change, writer) === 'refused';
    const untouched = change.edit.do === 'update' && bases.some(isDropped) ? bases : [];
    return distinct([
      ...bases.flatMap((base) => landOn(base, change)),
      ...overwrites,
      ...alone,
      ...untouched,
    ]);
  };

  const inTime = (): State[] => {
    const kept = page.early.keptExpiries.get(self());
    if (!kept) return outcomesOf(given);
    const keeping = outcomesOf({ ...given, expiry: kept.expiry });
    return kept.isSure ? keeping : distinct([...keeping, ...outcomesOf(given)]);
  };

  return () => {
    const passed = [...(self().blind?.passed ?? [])];
    const late = passed.filter((write) => !model.beats(place, write, self()));
    return withLate(model, place, inTime(), late);
  };
}
