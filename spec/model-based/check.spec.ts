/** @jest-environment node */
import { check } from './check';
import type { Coverage } from './coverage';
import type { History } from './history';
import { play } from './play';

jest.mock('./play');

/** Lets the histories with this entropy fail. Gives the entropy of each history that is played. */
function failAt(failing?: number): number[] {
  const played: number[] = [];
  jest.mocked(play).mockImplementation(async ({ entropy }: History, coverage: Coverage) => {
    played.push(entropy);
    coverage.startHistory();
    coverage.count('played');
    if (entropy === failing) throw new Error('It went wrong.');
  });
  return played;
}

describe('a round of the soak', () => {
  let all: number[];

  beforeAll(async () => {
    all = failAt();
    await check({ seed: 1, histories: 8 });
  });

  it('counts the histories up to a failure, and none that shrinking plays', async () => {
    failAt(all[3]);

    expect(await check({ seed: 1, histories: 8 })).toMatchObject({
      passed: 3,
      reached: { played: 4 },
      failure: { message: expect.stringContaining('It went wrong.') },
    });
  });

  it('can go on with the histories after a failure', async () => {
    const played = failAt(all[3]);

    expect(await check({ seed: 1, histories: 4, skip: 4 })).toMatchObject({ passed: 4 });
    expect(played).toEqual(all.slice(4));
  });

  it('gives a REPLAY that repeats the failure alone, also after going on', async () => {
    failAt(all[6]);
    const { passed, failure } = await check({ seed: 1, histories: 4, skip: 4 });
    const played = failAt(all[6]);

    await check({ seed: 1, histories: 1, path: failure?.replay.split('REPLAY=')[1] });

    expect(passed).toBe(2);
    expect(played).toEqual([all[6]]);
  });
});
