// Makes a write in the real store, checks the answer, and records it in the model.
import { KEYS, PACED_SIZE, type Area, type Edit } from './history';
import type { SavedEdit } from './edits';
import type { Write } from './model';
import { operationsFor, PARTS_SIZE } from './parts';
import { lookAt } from './reading';
import { landing } from './landing';
import { MAX_SIZE, type Caller, type Page } from './page';
import * as calls from './places';
import { isImport, isIndexedDB, type Place } from './places';
import {
  apply,
  distinct,
  isEncrypted,
  isToPart,
  isVersioned,
  open,
  shown,
  MIGRATION_BYTES,
  type Change,
  type Reader,
  type State,
} from './values';
import type { World } from './world';

type Outcome = ReturnType<typeof apply>;
const isState = (outcome: Outcome): outcome is State => typeof outcome !== 'string';

export function edit(world: World, page: Page, area: Area, wanted: Edit): void {
  if (wanted.do === 'parts' && area.space !== 'collection')
    return editParts(world, page, area, wanted);
  const change = changeFor(world, area, wanted);
  const caller = ('late' in wanted && wanted.late && page.view) || page;
  const call = ([place]: Place[]) => calls.write(caller.api, place, change, page.release);
  perform(world, page, area, [change], call, caller);
}

/** An index means a row only to one who has read the value, so this reads it first. */
function editParts(world: World, page: Page, area: Area, wanted: Extract<Edit, { do: 'parts' }>) {
  const place = page.placeOf(area, wanted.key);
  if (!place || (isIndexedDB(area) && !page.isLoaded) || world.mayShowErasedSession(page, area))
    return;
  const states = lookAt(world, page, place);
  if (states.length === 0) return;
  const saw = states[0] && open(place, states[0], page);
  if (typeof saw === 'string') return;
  // In localStorage, the call would take the index to a value that the page has not read.
  const isOther = (state: State) => shown(place, state, page) !== shown(place, saw, page);
  if (area.storage === 'localStorage' && basesOf(world, page, place, wanted).some(isOther)) return;

  const { mark } = changeFor(world, area, wanted);
  const all = operationsFor(wanted.parts, saw?.data ?? {}, mark, isVersioned(place));
  // A batch cannot remove a part, and a removal takes no lifetime.
  const operations = all.some(({ value }) => value === undefined) ? [all[0]] : all;
  const removes = operations[0].value === undefined;
  if (removes && !saw) return;
  const edit = removes ? { ...wanted, ttl: undefined } : wanted;
  const change = { ...changeFor(world, area, edit), mark, operations, seen: states };
  perform(world, page, area, [change], () => calls.write(page.api, place, change, page.release));
}

/** What a write may build on. In localStorage, a write to a part reads the item first. */
function basesOf({ model }: World, page: Page, place: Place, edit: Edit): State[] {
  const rereads = place.storage === 'localStorage' && isToPart(edit);
  const writes = (rereads && model.places.get(place.id)?.writes) || [];
  const saved = writes.filter(({ confirmedAt }) => confirmedAt < Infinity);
  const { openedAt, syncedAt, signedInAt, seen } = page;
  const witness = rereads
    ? { openedAt, syncedAt, signedInAt, seen: new Set([...seen, ...saved]) }
    : page;
  return distinct(model.showable(place, witness).map(({ state }) => state));
}

export function batch(world: World, page: Page, area: Area, rows: Edit[]): void {
  if (area.space === 'collection') return;
  const unique = [...new Map(rows.map((row) => [row.key, row])).values()];
  const changes = unique.map((row) => changeFor(world, area, row));
  perform(world, page, area, changes, () => calls.writeBatch(page.api, area, changes));
}

export function clear(world: World, page: Page, area: Area, prefix: string): void {
  const keys = KEYS.filter((key) => area.space === 'collection' || key.startsWith(prefix));
  const changes = keys.map((key) => changeFor(world, area, { do: 'delete', key }));
  perform(world, page, area, changes, () => calls.clear(page.api, area, prefix));
}

function changeFor(world: World, area: Area, wanted: Edit): Change {
  let edit = wanted;
  // A collection has one partial write, and a ttl on it would be counted anew after loading.
  if (area.space === 'collection' && edit.do !== 'set' && edit.do !== 'delete') {
    edit = { do: 'update', area: 0, key: edit.key, late: false, ttl: undefined };
  }
  // Values that fill a segment are for compaction. Sealing or packing them would only cost time.
  const staysLarge = area.storage === 'secureStorage' && !world.setup.compression;
  if (edit.do === 'set' && edit.size !== PACED_SIZE && !staysLarge) {
    edit = { ...edit, size: Math.min(edit.size, 400) };
  }
  const ttl = 'ttl' in edit ? edit.ttl : undefined;
  const noTtl = isImport(area, edit) ? null : undefined;
  return { edit, mark: `<${world.model.moment()}>`, expiry: ttl ? world.now + ttl : noTtl };
}

function perform(
  world: World,
  page: Page,
  area: Area,
  changes: Change[],
  call: (places: Place[]) => boolean,
  caller: Caller = page,
): void {
  const { model } = world;
  const isPartial = changes.some(({ edit }) => edit.do !== 'set' && edit.do !== 'delete');
  if (isPartial && world.mayShowErasedSession(page, area)) return;
  const found = changes.map(({ edit }) => page.placeOf(area, edit.key, caller));
  if (found.includes(undefined) || caller.isErased) {
    const nowhere = changes.map(({ edit }) => ({ ...area, key: edit.key }) as Place);
    if (call(nowhere)) throw new Error(`Tab ${page.slot} accepted a write without an identity.`);
    return;
  }
  const places = found as Place[];
  const writer: Reader = { secret: caller.secret, release: page.release };
  const { user, line } = page;
  const { signedInAt } = caller;
  const { mishaps } = line;
  const isEarly = isIndexedDB(area) && !page.isLoaded;
  // Before loading, a page has only its own writes to go by.
  const bases = places.map((place, index) => {
    const { edit, seen } = changes[index];
    const guesses = isEarly ? [null, ...(page.early.guesses.get(place.id) ?? [])] : [];
    return [...guesses, ...(seen ?? basesOf(world, page, place, edit))];
  });
  const outcomes = places.map((place, index) =>
    bases[index].map((base) => apply(place, base, changes[index], writer)),
  );
  changes.forEach(({ mark }, index) => world.marks.set(mark, { place: places[index] }));

  const usage = () => (world.setup.budget && !isEarly ? calls.usedBytes(caller.api, area) : 0);
  // A partial write first migrates the value below it, and a migration is never refused.
  const mayMigrate = (place: Place) =>
    isVersioned(place) &&
    model
      .candidates(place, page)
      .some(({ states }) => states.some((state) => state && state.release < page.release));
  const migration = isPartial && places.some(mayMigrate) ? MIGRATION_BYTES : 0;
  // In localStorage it also reads the item first, which another tab may have filled within its own limit.
  const isOthers = (place: Place) => model.writesAt(place).some(({ by }) => by !== page);
  const rereads = isPartial && area.storage === 'localStorage' ? places.filter(isOthers) : [];
  const limit = Math.max(MAX_SIZE, usage() + migration + rereads.length * MAX_SIZE);
  const accepted = call(places);
  const isCountedAsSaved = isPartial && isEncrypted(area) && caller.secret !== page.secret;
  if (!line.isDead && !isCountedAsSaved && usage() > limit)
    throw new Error(`Tab ${page.slot} went past its budget.`);
  if (!accepted && !line.isDead) {
    const hasReason = outcomes.flat().includes('refused') || page.user !== user || caller.isErased;
    if (hasReason || mayBeFull(world, caller, area, changes))
      return world.coverage.count('refusal');
    throw new Error(`Tab ${page.slot} refused a write to ${places[0].id} for no reason.`);
  }
  const isHopeless = (possible: Outcome[]) => possible.every((outcome) => outcome === 'refused');
  const isBlind = isEarly && area.space === 'collection';
  if (!line.isDead && !isBlind && outcomes.some(isHopeless)) {
    throw new Error(`Tab ${page.slot} accepted a write to ${places[0].id} that it cannot make.`);
  }

  const savedEdit = (place: Place, index: number): SavedEdit => {
    const usable = bases[index].filter((_, at) => isState(outcomes[index][at]));
    const saw = distinct(usable.map((base) => base && (open(place, base, writer) as State)));
    const knew = model.knownAt(place, page);
    return { change: changes[index], writer, now: world.now, saw, knew, passed: new Set() };
  };
  const writes = places.map((place, index) => {
    const change = changes[index];
    const mayDoNothing = isEarly
      ? change.edit.do === 'deletePath' && hasEmptied(world, page, place)
      : outcomes[index].includes('nothing to do');
    const states = distinct(outcomes[index].filter(isState));
    const restate = isEarly ? landing(world, page, place, change, writer, () => write) : undefined;
    const edit =
      isIndexedDB(area) && !isEarly && isToPart(change.edit) ? savedEdit(place, index) : undefined;
    const isBlind = isToPart(change.edit) && (isEarly || edit?.saw.includes(null));
    const blind = isBlind ? { change, writer, passed: new Set<Write>() } : undefined;
    if (change.expiry && world.mayDoubtServer) model.mayLengthen(change.expiry);
    const what = { states, restate, signedInAt, edit, blind };
    const write = world.newWrite(page, mishaps, isEarly, what);
    if (isIndexedDB(area)) world.journal.add(place, page, write);
    world.marks.set(change.mark, { place, write });
    model.add(place, write);
    if (isEarly) page.early.add(world, place, change, writer, write);
    if (!mayDoNothing) {
      page.seen.add(write);
      page.written.push({ write, needsLoad: isEarly && change.edit.do === 'update' });
      if (!isIndexedDB(area) && line.mishaps === mishaps) world.confirm(write);
    }
    return write;
  });
  if (isIndexedDB(area)) for (const write of writes) write.batch = writes;
  if (caller.user !== page.user) world.coverage.count('late write for another user');
  if (isEarly) world.coverage.count('write before loading');
  if (isImport(area, changes[0].edit)) {
    world.coverage.count(`overwriting import ${isEarly ? 'before' : 'after'} loading`);
  }
}

/** Whether a write of the page's own may have left the place without a value. */
function hasEmptied({ model }: World, page: Page, place: Place): boolean {
  const writes = model.writesAt(place);
  return writes.some((write) => write.by === page && model.statesOf(place, write).includes(null));
}

/** A generous bound: the model does not count bytes, it only rules out refusals far from full. */
function mayBeFull({ setup }: World, { api }: Caller, area: Area, changes: Change[]): boolean {
  const sizes = changes.map(({ edit }) =>
    edit.do === 'delete'
      ? 0
      : 100 +
        ('size' in edit ? edit.size : 400) +
        ('hasParts' in edit || isToPart(edit) || edit.do === 'update' ? PARTS_SIZE : 0),
  );
  const growth = sizes.reduce((sum, size) => sum + size) * (isEncrypted(area) ? 2 : 1);
  const used = setup.budget === 'refuse' ? calls.usedBytes(api, area) : 0;
  return setup.budget !== null && growth > 0 && used + growth > MAX_SIZE;
}
