// What a page can do within one tick.
import { setDefault } from './defaults';
import { exclusive } from './exclusive';
import type { Action } from './history';
import type { Page } from './page';
import { look } from './reading';
import type { World } from './world';
import { batch, clear, edit } from './writing';

export function act(world: World, slot: number, action: Action): void {
  const { faults } = world;
  if (action.do === 'reload') return reload(world, slot, action);
  const page = awaken(world, slot);
  const area = world.areaAt('area' in action ? action.area : 0);
  switch (action.do) {
    case 'batch':
      return batch(world, page, area, action.rows);
    case 'clear':
      return clear(world, page, area, action.prefix);
    case 'default':
    case 'import':
      return setDefault(world, page, area, action);
    case 'exclusive':
      return exclusive(world, page, action.edit);
    case 'look':
      return void look(world, page);
    case 'flush':
      return void flush(world, page);
    case 'signIn':
      if (page.user !== null) page.pin();
      return signIn(world, page, action.user, action.subject);
    case 'setKey':
      return setKey(page, action.secret);
    case 'erase':
      return erase(world, page, action.user);
    case 'crash':
      return faults.crash(page.tab);
    case 'hide':
      return leave(world, page, () => page.tab.hide(), 'hidden');
    case 'freeze':
      return freeze(world, page);
    case 'show':
      return page.tab.show();
    case 'trap':
      return void (page.line.trap = action);
    case 'mend':
      return mend(page);
    default:
      return edit(world, page, area, action);
  }
}

/** Only a running page can act, so a frozen one comes back and a dead one is opened again. */
export function awaken(world: World, slot: number): Page {
  if (world.pages[slot].line.isDead) reload(world, slot, { slow: false, upgrade: false });
  const page = world.pages[slot];
  if (page.line.isFrozen) {
    page.line.isFrozen = false;
    page.tab.show();
  }
  return page.line.isDead ? awaken(world, slot) : page;
}

export function freeze(world: World, page: Page): void {
  // A trap springs between two steps, when loading may just have ended.
  page.noticeLoading();
  leave(world, page, () => world.faults.freeze(page.tab));
}

export function signIn(world: World, page: Page, user: string | null, subject: string | null) {
  page.store.setIdentity({ user, subject });
  Object.assign(page, { user, subject, signedInAt: world.model.moment() });
}

export function setKey(page: Page, secret: string | null): void {
  page.secret = secret;
  if (secret !== null) return page.store.setEncryptionKey(secret);
  page.dropKeys();
  page.store.revokeEncryptionKey();
}

export function mend({ line }: Page): void {
  line.trap = undefined;
  line.isStalled = false;
  line.failures = 0;
}

export async function flush(world: World, page: Page): Promise<boolean> {
  const earlier = [...page.written];
  const saved = await page.store.flush();
  if (page.line.isDead) return false;
  if (saved) for (const { write } of earlier) world.confirm(write);
  else world.coverage.count('failed flush');
  return saved;
}

function reload(
  world: World,
  slot: number,
  { slow, upgrade }: { slow: boolean; upgrade: boolean },
) {
  const old = world.pages[slot];
  if (!old.line.isDead) leave(world, old, () => old.tab.close());
  old.line.isDead = world.faults.hintWasLost = true;
  const page = world.open(slot, upgrade ? 3 - old.release : old.release);
  page.line.isStalled = slow;
  signIn(world, page, old.user ?? 'u1', old.subject ?? 's1');
  setKey(page, old.secret ?? 'k1');
}

/** A page that gets its warning keeps every accepted write, if localStorage has room. */
function leave(world: World, page: Page, go: () => void, how = 'left'): void {
  const { line, written, isLoaded } = page;
  const { mishaps, isFrozen } = line;
  go();
  for (const { write, needsLoad } of written) {
    if (!needsLoad || isLoaded || how !== 'left') continue;
    page.overtaken.add(write);
    write.mayConflict = true;
  }
  if (!isLoaded && how === 'left') {
    page.early.leave();
    if (page.early.keptExpiries.size > 0) world.coverage.count('lifetime kept from a lost update');
  }
  if (line.mishaps > mishaps || isFrozen) return;
  const heldBack = !isLoaded && how === 'hidden' ? page.early.heldBack() : undefined;
  if (heldBack?.size) world.coverage.count('page hidden with an update held back');
  for (const { write, needsLoad } of written) {
    if ((isLoaded || !needsLoad) && !heldBack?.has(write)) world.confirm(write);
  }
}

function erase(world: World, page: Page, user: string): void {
  const { model } = world;
  const { mishaps } = page.line;
  const write = world.newWrite(page, mishaps, false, { states: [null], erases: user });
  model.erases.push(write);
  page.seen.add(write);
  const before = tracesOf(world, user, write.from);
  const erasing = page.store.eraseUser(user);
  if (page.line.mishaps === mishaps) world.confirm(write);
  else write.unannounced = Infinity;
  void erasing.then((done: boolean) => {
    if (!done || page.line.isDead) return;
    world.confirm(write);
    if (before.length > 0) world.coverage.count('erase of saved data');
    const left = tracesOf(world, user, write.from).filter((name) => before.includes(name));
    if (left.length > 0) world.complain(`eraseUser gave true, but left ${left[0]}.`);
  });
}

/** The names of the shared items that hold, in the clear, what an earlier sign-in of `user` wrote. */
export function tracesOf({ faults: { device }, marks }: World, user: string, at: number): string[] {
  const isVoid = (mark: string) => {
    const { place, write } = marks.get(mark) ?? {};
    return place?.user === user && write !== undefined && write.signedInAt < at;
  };
  return [...device.indexedDB, ...device.localStorage]
    .filter(([, text]) => text.match(/<\d+>/g)?.some(isVoid))
    .map(([name]) => name);
}
