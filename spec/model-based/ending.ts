// Once the faults have stopped, everything must come right.
import { awaken, flush, mend, setKey, signIn, tracesOf } from './actions';
import { requireReports } from './conflicts';
import { isOpen } from './exclusive';
import { SECRETS, SUBJECTS, USERS } from './history';
import type { Page } from './page';
import { isShared } from './places';
import { look } from './reading';
import { isEncrypted } from './values';
import type { World } from './world';

const NEXT_FOLD_MS = 105_000;

/** Ends all faults. Every page must then save all it has, and know all that is saved. */
export async function calm(world: World): Promise<void> {
  const { faults, model } = world;
  faults.messages = 'prompt';
  faults.fillLocalStorage(false);
  faults.deliverLateMessages();
  for (const page of world.livePages) mend(page);
  for (const { slot } of world.livePages) awaken(world, slot);
  await world.settle();
  // Without a reason to, a page is not shown again: it must have kept up by itself.
  if (faults.hintWasLost) for (const page of world.livePages) page.tab.show();
  faults.hintWasLost = false;
  for (let waited = 0; world.livePages.some((page) => page.status !== 'saved'); waited++) {
    if (waited > 100) throw new Error('A tab never gets back to "saved".');
    await world.wait(1000);
  }
  faults.endsWaits = true;
  if (world.turns.some(isOpen)) throw new Error('A call of exclusive() never ends.');
  for (const page of world.livePages) {
    const flushing = flush(world, page);
    await world.settle();
    if (!(await flushing)) throw new Error(`Tab ${page.slot} cannot flush on a sound device.`);
  }
  await catchUp(world);
  // What a page has just learned may have made it save a stranded edit's whole value.
  if (world.journal.hasUnsettledEdits) await catchUp(world);
  world.journal.settle();
  for (const page of world.livePages) page.syncedAt = model.moment();
  for (const page of world.livePages) {
    const erased = model.erases.some(
      (erase) =>
        erase.erases === page.user && erase.from > page.signedInAt && model.knows(page, erase),
    );
    if (erased) throw new Error(`Tab ${page.slot} is still signed in as an erased user.`);
    for (const [place, reading] of look(world, page)) requireReports(world, page, place, reading);
  }
  await world.settle();
}

/** Every tab agrees with a new one, which has only the disk to go by, under every identity. */
export async function finish(world: World): Promise<void> {
  await calm(world);
  const { areas } = world.setup;
  const needs = (boundary: string) => areas.some((area) => area.boundary === boundary);
  const users = needs('user') || needs('subject') ? USERS : USERS.slice(0, 1);
  const subjects = needs('subject') ? SUBJECTS : SUBJECTS.slice(0, 1);
  const secrets = areas.some(isEncrypted) ? SECRETS : [null];

  for (const release of world.model.hasUpgraded ? [1, 2] : [1]) {
    world.open(world.pages.length, release);
    await world.settle();
    await catchUp(world);
    const pages = world.livePages.filter((page) => page.release === release);
    for (const secret of secrets) {
      for (const page of pages) setKey(page, secret);
      for (const user of users) {
        for (const subject of subjects) {
          for (const page of pages) signIn(world, page, user, subject);
          await requireAgreement(world, pages);
        }
      }
    }
  }
  await world.settle();
  for (const { erases = '', from, confirmedAt } of world.model.erases) {
    const [left] = confirmedAt < Infinity ? tracesOf(world, erases, from) : [];
    if (left) throw new Error(`Erased data is still on the disk, in ${left}.`);
  }
}

/** Without a channel, a page is sure to read the disk only when it is shown. */
async function catchUp(world: World): Promise<void> {
  if (world.setup.noChannel) for (const page of world.livePages) page.tab.show();
  await world.settle();
}

async function requireAgreement(world: World, pages: Page[]): Promise<void> {
  if (!disagreement(world, pages)) return;
  // Only a page that ran while the clock was ahead knows what expired then. Reading made it tell.
  await world.settle();
  // A late edit that its page had replaced shows in the other pages, until one has folded it.
  if (world.journal.hasLateEdits) await world.wait(NEXT_FOLD_MS);
  await catchUp(world);
  const problem = disagreement(world, pages);
  if (problem) throw new Error(problem);
}

function disagreement(world: World, pages: Page[]): string | undefined {
  const first = new Map<string, string>();
  let problem: string | undefined;
  for (const page of pages) {
    for (const [place, reading] of look(world, page)) {
      const other = first.get(place.id) ?? reading;
      first.set(place.id, other);
      if (!isShared(place) || other === reading) continue;
      problem ??= `Tab ${page.slot} reads ${reading} at ${place.id}, and another ${other}.`;
    }
  }
  return problem;
}
