// A page reports `conflict` for each of its edits that is dropped, and for no other.
import type { Write } from './model';
import type { Page } from './page';
import type { Place } from './places';
import { isEncrypted, shown } from './values';
import type { World } from './world';

export function requireReasons({ model, coverage }: World, page: Page): void {
  for (const key of new Set(page.unexplained.splice(0))) {
    const held = [...model.places.values()].filter(({ place }) => place.key === key);
    for (const { place, writes } of held) for (const write of writes) model.tryOrders(place, write);
    const droppable = held.flatMap(({ writes }) =>
      writes.filter(
        (write) => write.by === page && (write.mayConflict || isUnderEmptyFold(write, writes)),
      ),
    );
    if (reportsOf(page, key) > droppable.length) {
      throw new Error(`Tab ${page.slot} reported a conflict at ${key} for an edit that fits.`);
    }
    coverage.count('conflict');
  }
}

/** A path delete before loading that finds no value is folded at once, and may pass other writes. */
function isUnderEmptyFold({ edit, by, from }: Write, others: Write[]): boolean {
  const isEmptyFold = ({ blind, restate, states }: Write) =>
    !!restate && blind?.change.edit.do === 'deletePath' && states.includes(null);
  return !!edit && others.some((one) => one.by !== by && from <= one.until && isEmptyFold(one));
}

/** For a page that knows all there is to know. */
export function requireReports({ model, coverage }: World, page: Page, place: Place, text: string) {
  if (text === 'locked' || text === 'unreadable') return;
  // Without an edit's key, its page cannot judge it, and reports that instead.
  const isOwn = ({ by, edit }: Write) =>
    by === page && (!isEncrypted(place) || edit?.writer.secret === page.secret);
  const counts = model
    .showable(place, page)
    .filter(({ state }) => shown(place, state, page) === text)
    .map(({ dropped }) => dropped.filter(isOwn).length);
  const due = Math.min(...counts);
  if (due > reportsOf(page, place.key)) {
    throw new Error(`Tab ${page.slot} lost an edit to ${place.id}, and reported no conflict.`);
  }
  if (due > 0) coverage.count('conflict that had to be reported');
}

const reportsOf = ({ conflicts }: Page, key: string) =>
  conflicts.filter((other) => other === key).length;
