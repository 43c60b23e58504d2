/** @jest-environment node */
import fc from 'fast-check';
import { DraftWorld } from './host-draft-world';
import { draftHistory, hostHistory } from './host-history';
import { HostWorld } from './host-world';
import { withSeededRandom } from './seeded-random';

const seed = Number(process.env['SEED'] ?? 12);
const numRuns = Number(process.env['HISTORIES'] ?? 200);

/** Without these, passing would prove little. */
const HARD_CASES = [
  ...['save', 'change that has to wait', 'switch inRound', 'switch inHost', 'lock', 'erase'],
  ...['lost message', 'late message', 'value read by a new tab'],
];

const HARD_DRAFT_CASES = [
  ...['late record', 'offer restored', 'typing while waiting', 'typing while offered'],
  ...['guest merged', 'record shown', 'saved text found again', 'erase', 'crash'],
];

/** Plays the histories, and returns the hard cases that they have hardly reached. */
async function missedIn(history, World, hardCases: string[]): Promise<string[]> {
  const reached = new Map<string, number>();
  const count = (name: string) => void reached.set(name, (reached.get(name) ?? 0) + 1);
  const play = ({ steps, ...setup }) =>
    withSeededRandom(seed, async () => {
      const world = new World(setup, count);
      for (const [tab, step] of steps) await world.play(tab, step);
      await world.end();
    });

  await fc.assert(fc.asyncProperty(history, play), { seed, numRuns, includeErrorInReport: true });
  return hardCases.filter((name) => (reached.get(name) ?? 0) < 3);
}

describe('a host under persist, in two tabs on a faulty device', () => {
  it("never has a user's state saved for, shown to or sealed by another", async () => {
    expect(await missedIn(hostHistory, HostWorld, HARD_CASES)).toEqual([]);
  }, 600_000);
});

describe('a draft with base, ask and guest, on a faulty device', () => {
  it("gives nobody another's text or record, and loses no saved text unless its user does", async () => {
    expect(await missedIn(draftHistory, DraftWorld, HARD_DRAFT_CASES)).toEqual([]);
  }, 600_000);
});
