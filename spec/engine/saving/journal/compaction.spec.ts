import fc from 'fast-check';
import {
  compact,
  isWorthCompacting,
  outlineOf,
  replacedItems,
} from '../../../../lib/engine/saving/journal/compaction';
import { encodeCommit } from '../../../../lib/model/format/commit-text';
import { isTombstone, type StoredRecord } from '../../../../lib/model/format/record';
import { layersOf } from '../../../../lib/model/format/layers';
import { SEEDED } from '../../../model/support/properties';
import {
  deliveredHistory,
  DEVICE,
  record,
  recordsIn,
  setOf,
  summary,
} from '../../../model/support/records';

const DAYS_90 = 90 * 24 * 60 * 60 * 1000;
const LARGE = 200_000;
const SLOW = 120_000;

type Disk = Map<string, string>;

let appended = 0;

function diskOf(commits: StoredRecord[][]): Disk {
  return new Map(commits.map((records, index) => [`old ${index}`, encodeCommit(records, 0)]));
}

/** `call` decides when each disk call takes effect. The `large` items count as full segments. */
function run(
  disk: Disk,
  now = 0,
  call = async (effect: () => any) => effect(),
  large: string[] = [],
  spilled: StoredRecord[] = [],
) {
  const items = [...disk].map(([name, text]) => {
    return {
      name,
      address: DEVICE,
      generation: 0,
      size: large.includes(name) ? LARGE : text.length,
    };
  });
  const journal = {
    read: (name: string) => call(() => disk.get(name) ?? null),
    append: (_: unknown, __: unknown, text: string) =>
      call(() => disk.set(`new ${++appended}`, text)),
    remove: (name: string) => call(() => disk.delete(name)),
    holdsMore: () =>
      call(() => [...disk.keys()].some((name) => !items.some((item) => item.name === name))),
  };
  return compact(items, { journal, now, spilled, pause: () => Promise.resolve() });
}

const held = (disk: Disk) => summary(recordsIn(...disk.values()));

/** What a tab would show if it started now. */
function shown(disk: Disk) {
  const winners = [...setOf(recordsIn(...disk.values())).winners.values()];
  const live = winners.filter((winner) => !isTombstone(winner));
  const layers = (winner: StoredRecord) =>
    summary(layersOf(winner).filter((one) => !isTombstone(one)));
  return new Map(live.map((winner) => [winner.key, [winner.meta, layers(winner)]]));
}

/** A history, doubled, shuffled and dealt out over five commits. */
const anyCommits = fc
  .tuple(deliveredHistory, fc.array(fc.nat(4), { minLength: 48, maxLength: 48 }), fc.nat(48))
  .map(([[, delivered], deal, count]) =>
    [0, 1, 2, 3, 4].map((commit) =>
      delivered.slice(0, count).filter((_, index) => deal[index] === commit),
    ),
  );

const anyLarge = fc.subarray(['old 0', 'old 1', 'old 2', 'old 3', 'old 4']);

describe('compaction', () => {
  it(
    'leaves each record that counts once, and no other',
    async () => {
      await fc.assert(
        fc.asyncProperty(anyCommits, anyLarge, async (commits, large) => {
          const disk = diskOf(commits);
          await run(disk, 0, undefined, large);
          expect(held(disk)).toEqual(summary(setOf(commits.flat()).records()));
        }),
        SEEDED,
      );
    },
    SLOW,
  );

  it(
    'changes nothing that a tab would show, at any step of two runs side by side',
    async () => {
      const now = fc.constantFrom(0, DAYS_90 + 12, 2 * DAYS_90);
      await fc.assert(
        fc.asyncProperty(
          anyCommits,
          anyLarge,
          now,
          fc.scheduler(),
          async (commits, large, now, order) => {
            const disk = diskOf(commits);
            const before = shown(disk);
            const call = async (effect: () => unknown) => {
              await order.schedule(Promise.resolve());
              const result = effect();
              expect(shown(disk)).toEqual(before);
              return result;
            };
            const tab = () => run(disk, now, call, large);
            // The second tab lists the disk at any moment of the first one's run.
            await order.waitFor(Promise.all([tab(), call(() => undefined).then(tab)]));
          },
        ),
        { ...SEEDED, numRuns: 150 },
      );
    },
    SLOW,
  );

  it('finds by outlines alone only commits that nothing would miss', () => {
    let found = 0;
    fc.assert(
      fc.property(anyCommits, anyLarge, (commits, foreign) => {
        const disk = diskOf(commits);
        const before = shown(disk);
        const items = [...disk.keys()].map((name, index) => ({
          ...{ name, address: DEVICE, generation: 0, size: 0 },
          outline: foreign.includes(name) ? undefined : outlineOf([{ records: commits[index] }]),
        }));
        for (const { name, outline } of replacedItems(items)) {
          disk.delete(name);
          expect(shown(disk)).toEqual(before);
          found += Math.sign(outline.length);
        }
        expect(summary(setOf(recordsIn(...disk.values())).records())).toEqual(
          summary(setOf(commits.flat()).records()),
        );
      }),
      SEEDED,
    );

    expect(found).toBeGreaterThan(10);
  });

  it('loses no doubled record when two tabs meet its copies in opposite orders', async () => {
    const copies = [[record('value', 'a', 1)], [record('value', 'a', 1)]];
    const disk = diskOf(copies);
    const names = [...disk.keys()];
    const first = run(disk, 0, undefined, names);
    // Moves the first item to the end of the listing.
    disk.delete(names[0]);
    disk.set(names[0], encodeCommit(copies[0], 0));
    await Promise.all([first, run(disk, 0, undefined, names)]);

    expect(held(disk)).toContain('value a@1');
  });

  it('keeps a removal that has reached the disk while its spill is still there', async () => {
    await fc.assert(
      fc.asyncProperty(anyCommits, anyLarge, async (commits, large) => {
        const disk = diskOf(commits);
        const before = shown(disk);
        const call = async (effect: () => unknown) => {
          const result = effect();
          expect(shown(disk)).toEqual(before);
          return result;
        };
        await run(disk, 0, call, large, commits.flat().filter(isTombstone));
        expect(held(disk)).toEqual(summary(setOf(commits.flat()).records()));
      }),
      SEEDED,
    );
  });

  it('removes nothing if the new copy cannot be written', async () => {
    const disk = diskOf([[record('value', 'a', 1)], [record('value', 'b', 2)]]);
    const before = [...disk];
    disk.set = () => {
      throw new Error('Full');
    };

    await expect(run(disk)).rejects.toThrow('Full');
    expect([...disk]).toEqual(before);
  });

  it.each(['delete', 'clear'] as const)(
    'keeps a %s for 90 days, and until its value has gone',
    async (kind) => {
      const disk = diskOf([
        [record('value', 'a', 1), record('value', 'b', 1)],
        [record(kind, 'a', 2)],
      ]);
      await run(disk, 2 * DAYS_90);
      expect(held(disk)).toEqual([`${kind} a@2`, 'value b@1']);

      for (const now of [-Infinity, 2 + DAYS_90]) await run(disk, now);
      expect(held(disk)).toEqual([`${kind} a@2`, 'value b@1']);

      await run(disk, 3 + DAYS_90);
      expect(held(disk)).toEqual(['value b@1']);
    },
  );

  it('keeps an old tombstone while a commit that it has not read may hold the value', async () => {
    const disk = diskOf([[record('delete', 'a', 2)], [record('value', 'b', 1)]]);
    const running = run(disk, 2 * DAYS_90);
    disk.set('late', encodeCommit([record('value', 'a', 1)], 0));
    await running;

    expect([...shown(disk).keys()]).toEqual(['b']);
  });

  it('writes segments of about 22 KB, and leaves them alone the next time', async () => {
    const payload = JSON.stringify('x'.repeat(1000));
    const disk = diskOf(
      Array.from({ length: 1000 }, (_, n) => [record('value', `${n}`, n, { payload })]),
    );
    await run(disk);
    const segments = [...disk.keys()];
    await run(disk);

    expect(held(disk)).toHaveLength(1000);
    const sizes = [...disk.values()].map(({ length }) => Math.round(length / (22 * 1024)));
    expect(new Set(sizes.slice(0, -1))).toEqual(new Set([1]));
    expect([...disk.keys()]).toEqual(segments);
  });

  it('gives a large record an item of its own, and keeps all others under 64 KB', async () => {
    const payloadOf = (n) => JSON.stringify('x'.repeat(n % 50 === 7 ? 100_000 : 300 * n));
    const records = Array.from({ length: 100 }, (_, n) =>
      record('value', `${n}`, n, { payload: payloadOf(n) }),
    );
    const disk = diskOf([records, [record('delete', '0', 100)]]);
    await run(disk);

    expect(held(disk)).toHaveLength(100);
    const large = [...disk.values()].filter(({ length }) => length > 64 * 1024);
    expect(large.map((text) => recordsIn(text).map(({ key }) => key))).toEqual([['7'], ['57']]);
  });

  it.each([
    ['a few small commits', [100, 100, 100], 100, false],
    ['many small commits', new Array(50).fill(100), 5000, true],
    ['large commits that are mostly live', [LARGE, LARGE], 350_000, false],
    ['large commits that are mostly garbage', [LARGE, LARGE], 100_000, true],
  ])('judges whether %s are worth it', (_, sizes, liveSize, verdict) => {
    const items = sizes.map((size) => ({ name: '', address: DEVICE, generation: 0, size }));

    expect(isWorthCompacting(items, liveSize)).toBe(verdict);
  });
});
