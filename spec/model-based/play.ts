import { act, awaken, freeze, setKey, signIn } from './actions';
import { collide } from './colliding';
import type { Coverage } from './coverage';
import { calm, finish } from './ending';
import { exclusive } from './exclusive';
import type { Action, History, Step } from './history';
import { pace } from './pacing';
import { rotate } from './rotation';
import { withSeededRandom } from './seeded-random';
import { World } from './world';

const TABS = [0, 1, 2];

/** Longer than tombstones are kept. */
const MONTHS = 100 * 24 * 3600 * 1000;

/** Plays a history on real stores, and rejects where they depart from the model. */
export function play({ setup, steps, entropy }: History, coverage: Coverage): Promise<void> {
  return withSeededRandom(entropy, async () => {
    coverage.startHistory();
    const world = new World(setup, coverage);
    world.faults.freezeByTrap = (tab) => {
      for (const page of world.pages) if (page.tab === tab) freeze(world, page);
    };
    for (const slot of TABS) {
      const page = world.open(slot, 1);
      signIn(world, page, 'u1', 's1');
      setKey(page, 'k1');
    }
    try {
      for (const step of steps) {
        await take(world, step);
        await world.settle();
      }
      await finish(world);
    } catch (error) {
      if (world.model.patience > 0) throw error;
    }
    if (world.model.patience <= 0) coverage.count('too many orders, so judged only in part');
  });
}

async function take(world: World, step: Step): Promise<void> {
  const { faults } = world;
  switch (step.do) {
    case 'tick':
      return step.actions.forEach((action) => act(world, step.tab, action));
    case 'wait':
      return world.wait(step.ms);
    case 'shiftClock':
      return world.shiftClock(step.ms);
    case 'messages':
      faults.messages = step.fate;
      return faults.deliverLateMessages();
    case 'localStorage':
      return faults.fillLocalStorage(step.full);
    case 'rotate':
      return rotate(world, step.tab);
    case 'visit': {
      // A page that is opened, written to and hidden or left, all before it has loaded.
      const [open, ...end] = ['reload', ...step.end].map(
        (name) => ({ do: name, slow: false, upgrade: false }) as Action,
      );
      return [open, ...step.actions, ...end].forEach((action) => act(world, step.tab, action));
    }
    case 'contend':
      for (const page of step.tabs.map((tab) => awaken(world, tab))) {
        exclusive(world, page, step.edit);
      }
      return;
    case 'collide':
      return collide(world, step);
    case 'pace':
      return pace(world, step);
    case 'calm':
      await calm(world);
      if (step.months) world.time.skip(MONTHS);
      world.monthsHavePassed ||= step.months;
  }
}
