import type { Action, Area } from './history';
import type { Write } from './model';
import type { Page } from './page';
import { importRow, isIndexedDB } from './places';
import { apply } from './values';
import type { World } from './world';

type Fill = Extract<Action, { do: 'default' | 'import' }>;

/**
 * A default takes the place of the absence that the page saw, so no real write loses to it.
 * An import without `overwrite` does the same.
 */
export function setDefault(world: World, page: Page, area: Area, action: Fill): void {
  const { key } = action;
  const { model } = world;
  const place = page.placeOf(area, key);
  if (!place || area.space === 'collection') return;
  // A known limit: a tab open since then still holds tombstones that have left the disk.
  if (world.monthsHavePassed) return;
  const madeAt = model.moment();
  const mark = `<${madeAt}>`;
  const edit = { do: 'set', key, ttl: undefined, size: 0 } as const;
  const expiry = action.do === 'import' && action.ttl ? world.now + action.ttl : null;
  const change = { edit, mark, expiry };
  const value = apply(place, null, change, page);
  if (!value || typeof value === 'string') return;

  const filled = new Set<Write>();
  // The page's own later writes land on the default, never below it.
  const fill = () =>
    model
      .candidates(place, page, madeAt)
      .filter((write) => !filled.has(write) && model.statesOf(place, write).includes(null))
      .map((absence) => {
        const write = model.derive(place, absence, page, () => [value]);
        if (isIndexedDB(area)) world.journal.add(place, page, write);
        filled.add(absence).add(write);
        return write;
      });

  const [current, ...others] = model.candidates(place, page);
  const isAbsent = others.length === 0 && !model.statesOf(place, current).some(Boolean);
  const [write] = fill();
  world.marks.set(mark, { place });
  const { boundary, storage, space } = area;
  const { user } = page;
  const accepted =
    action.do === 'import'
      ? importRow(page.api, place, change, page.release, false)
      : page.api[space].setDefaults(boundary, { [key]: value.data }, { storage });
  const isEarly = isIndexedDB(area) && !page.isLoaded;
  const isDisturbed =
    page.line.isDead || page.user !== user || world.mayShowErasedSession(page, area);

  if (action.do === 'import' && !isEarly && !isDisturbed) {
    if (accepted && !write) throw new Error(`Tab ${page.slot} imported over ${place.id}.`);
    if (!accepted && isAbsent && !world.setup.budget) {
      throw new Error(`Tab ${page.slot} skipped an import to the empty ${place.id}.`);
    }
    if (!accepted && !write) world.coverage.count('import that yields');
  }
  if (isEarly) {
    page.whileLoading.push(fill);
    if (expiry) page.early.mayExpire(place);
    world.coverage.count(`${action.do} before loading`);
  } else if (accepted && isAbsent) {
    page.seen.add(write);
    page.written.push({ write, needsLoad: false });
    world.coverage.count(action.do);
  }
}
