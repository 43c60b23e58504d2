// Reads the real store, and holds what it gives against the model.
import type { Coverage } from './coverage';
import type { Operation } from './parts';
import { KEYS } from './history';
import type { Write } from './model';
import type { Page } from './page';
import { isIndexedDB, isShared, read, type Place } from './places';
import { describe, operationsOf, shown, type Data, type State } from './values';
import type { World } from './world';

/** Reads all that the page's identity can reach. Returns what it found, by place. */
export function look(world: World, page: Page): Map<Place, string> {
  const { store, user, subject, secret } = page;
  const expected = [user, subject, secret !== null].join();
  const actual = [store.activeUser, store.activeSubject, store.isEncryptionKeySet].join();
  if (actual !== expected) throw new Error(`Tab ${page.slot} is ${actual}, not ${expected}.`);

  const areas = world.setup.areas.filter(
    (area) => (page.isLoaded || !isIndexedDB(area)) && !world.mayShowErasedSession(page, area),
  );
  const places = areas.flatMap((area) => KEYS.flatMap((key) => page.placeOf(area, key) ?? []));
  const found = new Map(places.map((place) => [place, read(page.api, place)]));
  // Reading can write, and so spring a trap, or bring news of an erase.
  if (page.line.isDead || page.user !== user) return new Map();

  const known = page.seen.size;
  for (const [place, reading] of found) learn(world, page, place, reading);
  // Showing one write of a batch commits the page to the others, also where it was read first.
  if (page.seen.size > known)
    for (const [place, reading] of found) explain(world, page, place, reading);
  if (areas[0] === world.setup.areas[0]) checkSelectors(world, page, found);
  return found;
}

/** Reads one place. Gives each state that the page may be holding there. */
export function lookAt(world: World, page: Page, place: Place): State[] {
  const { user } = page;
  const reading = read(page.api, place);
  if (page.line.isDead || page.user !== user) return [];
  learn(world, page, place, reading);
  return explain(world, page, place, reading).map(({ state }) => state);
}

/** The ways in which the page may have come to a reading. It throws if there is none. */
function explain({ model }: World, page: Page, place: Place, reading: string) {
  const showable = model.showable(place, page);
  const readings = showable.map(({ state }) => shown(place, state, page));
  const matches = showable.filter((_, index) => readings[index] === reading);
  if (matches.length > 0) return matches;
  const allowed = [...new Set(readings)].join(' or ');
  throw new Error(`Tab ${page.slot} reads ${reading} at ${place.id}. The model allows ${allowed}.`);
}

/** A page may never go back behind a write that is part of every explanation of its reading. */
function learn(world: World, page: Page, place: Place, reading: string): void {
  const { model, coverage } = world;
  const matches = explain(world, page, place, reading);
  const [{ top, writes }] = matches;
  const sure = writes.filter((write) => matches.every((match) => match.writes.includes(write)));
  for (const write of sure) {
    // An erase that could not be recorded anywhere may take effect in part, and then be lost.
    if (!write.by || (write.erases && write.confirmedAt === Infinity)) continue;
    for (const member of [write, ...write.batch]) {
      page.seen.add(member);
      // Tabs take values from the disk only, so what another page shows has been saved.
      if (write.by !== page && !write.erases) world.confirm(member);
    }
    if (write.by !== page && isShared(place)) coverage.count('read of another page');
    if (write.by !== page && write.batch.length > 1) coverage.count('read of a batch');
  }
  if (reading.includes('count=2')) coverage.count('migration');
  if (reading.startsWith('{')) countMerges(coverage, sure, reading);

  if (reading !== 'absent' || matches.some((match) => match.top !== top)) return;
  const held = top.edit ? matches.map((match) => match.held) : top.states;
  if (top.by && held.every((value) => (value?.expiry ?? Infinity) <= world.now)) {
    const removal = model.remove(place, top, page);
    page.seen.add(removal);
    page.written.push({ write: removal, needsLoad: false });
    coverage.count('expiry');
  }
}

/** Counts the edits that show in a reading, above a write that their page did not know. */
function countMerges(coverage: Coverage, writes: Write[], reading: string): void {
  for (const [index, { edit }] of writes.entries()) {
    if (!edit || !reading.includes(edit.change.mark)) continue;
    const unseen = writes.slice(0, index).filter((write) => write.by && !edit.knew.has(write));
    const others = unseen.flatMap((write) => (write.edit ? operationsOf(write.edit.change) : []));
    if (unseen.some((write) => !write.edit)) coverage.count('edit above an unseen whole write');
    if (others.length === 0) continue;
    coverage.count('edits of two pages merged');
    if (!edit.saw.some(Boolean)) coverage.count('first edits of two pages merged');
    const own = operationsOf(edit.change);
    if (own.length > 1) coverage.count('batch of parts merged');
    for (const one of own) {
      if (!('list' in one)) continue;
      const near = others.filter((other) => 'list' in other && other.list === one.list);
      const moves = (other: Operation) =>
        other.on === 'row' && other.value === undefined && other.index < one.index;
      if (one.on === 'end') {
        if (near.some(({ on }) => on === 'end')) coverage.count('rows appended by two pages');
      } else if (near.some(moves)) {
        coverage.count(`moved row ${one.list === 'rows' ? 'without' : 'with'} an id followed`);
      }
    }
  }
}

function checkSelectors({ setup }: World, page: Page, found: Map<Place, string>): void {
  for (const [key, value] of page.selected) {
    const id = page.placeOf(setup.areas[0], key)?.id;
    const reading = [...found].find(([place]) => place.id === id)?.[1] ?? 'absent';
    const selected = value === undefined ? undefined : describe(value as Data, null);
    if (selected === /^{.*}/.exec(reading)?.[0]) continue;
    throw new Error(
      `Tab ${page.slot} reads ${reading} at ${id}, but its selector has ${selected}.`,
    );
  }
}
