// Steps in which tabs edit one value at once, and in which their edits are folded.
import { setImmediate } from 'node:timers/promises';
import { act, awaken, mend } from './actions';
import { calm } from './ending';
import type { Edit, Step } from './history';
import type { List } from './parts';
import { isIndexedDB } from './places';
import { look } from './reading';
import { isEncrypted, isVersioned } from './values';
import type { World } from './world';
import { edit } from './writing';

/** Long enough for any tab to fold, and for compaction to follow. */
const QUIET_MS = 130_000;

export async function collide(world: World, step: Extract<Step, { do: 'collide' }>): Promise<void> {
  const { areas } = world.setup;
  const { key, start, list, race, end } = step;
  const racers = (race ?? []).map((name, index) => {
    const parts = [{ do: name, list, index: index * 2 }];
    const wanted = { do: 'parts', key, parts, via: 'set' } as Edit;
    return { tab: (step.turns[0].tab + index) % 3, edit: wanted, settles: false };
  });
  const turns = [...racers, ...step.turns];
  const area = areas.find((one) => isIndexedDB(one) && one.space !== 'collection') ?? areas[0];
  const first = turns[0].tab;
  await world.settle();
  if (start !== 'as it is') {
    const fresh = { do: 'set', key, ttl: undefined, size: 0, hasParts: true } as const;
    edit(world, awaken(world, first), area, start === 'fresh' ? fresh : { do: 'delete', key });
    await world.settle();
  }
  if (end === 'straggle') {
    act(world, first, { do: 'trap', effect: 'fail', on: 'write', after: 0, times: 1000 });
  }
  for (const turn of turns) {
    edit(world, awaken(world, turn.tab), area, aimed(turn.edit, key, list));
    // A page tells the others of its stamps when its task ends.
    await (turn.settles ? world.settle() : setImmediate());
  }
  await world.settle();
  // Later steps often replace the value, so this is the moment to see how it was merged.
  act(world, (first + 2) % 3, { do: 'look' });
  await world.settle();
  if (end === 'straggle') {
    const before = editsOnDisk(world);
    await world.wait(QUIET_MS);
    const isFolded = editsOnDisk(world).length < before.length;
    if (isFolded && world.pages[first].status === 'failing') {
      world.coverage.count('write that a fold has passed');
    }
    mend(world.pages[first]);
  }
  if (end === 'rest') await rest(world);
  else if (end !== 'go on') await calm(world);
}

/** All turns go to one key and one list. */
function aimed(wanted: Edit, key: Edit['key'], list: List): Edit {
  if (wanted.do !== 'parts') return { ...wanted, key };
  const parts = wanted.parts.map((part) => ('list' in part ? { ...part, list } : part));
  return { ...wanted, key, parts: parts as typeof wanted.parts };
}

/** After a quiet while, no edit is left on the disk if a page can judge it. */
async function rest(world: World): Promise<void> {
  await calm(world);
  const before = editsOnDisk(world);
  await world.wait(QUIET_MS);
  const left = editsOnDisk(world);
  for (const page of world.livePages) {
    for (const [place, reading] of look(world, page)) {
      const mayBeForeign = isEncrypted(place) || (isVersioned(place) && world.model.hasUpgraded);
      if (mayBeForeign || world.clockWasSetBack || !reading.startsWith('{')) continue;
      // An edit that a whole write has replaced stays until the journal has grown enough.
      const [{ edit: last }, other] = world.model.candidates(place, page);
      if (!last || other) continue;
      if (left.includes(last.change.mark))
        throw new Error(`An edit to ${place.id} is never folded.`);
      if (before.includes(last.change.mark)) world.coverage.count('fold');
    }
  }
}

/**
 * The marks in the edits that the journal holds in the clear, and that no fold there has taken in.
 * Another tab's compaction may have copied a folded edit, which then waits for the next one.
 */
function editsOnDisk({ faults }: World): string[] {
  const lines = [...faults.device.indexedDB.values()].flatMap((text) => text.split('\n'));
  const folded = lines.flatMap((line) => /"holds":\[.*?\]/.exec(line) ?? []).join();
  // A stamp with a dot is that of a copy for older releases, which goes with its edit.
  const isOpen = (stamp: string) => !stamp.includes('.') && !folded.includes(stamp);
  return lines
    .filter((line) => line.includes('\tpatch\t') && isOpen(line.split('\t')[0]))
    .flatMap((line) => line.match(/<\d+>/g) ?? []);
}
