/** @jest-environment node */
// Histories that once failed. They are literals, since what a seed gives changes with the generators.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Coverage } from './coverage';
import type { Action, Edit, Part, Setup, Step } from './history';
import { play } from './play';

type Collision = Extract<Step, { do: 'collide' }>;

const setup: Setup = {
  areas: [{ storage: 'secureStorage', boundary: 'device', space: 'root' }],
  ...{ timeServer: false, compression: false, noChannel: false, selectors: false, budget: null },
};

const tick = (tab: number, ...actions: Action[]): Step => ({ do: 'tick', tab, actions });
const reload: Action = { do: 'reload', slow: false, upgrade: false };
const look: Action = { do: 'look' };
const setPath: Action = {
  ...{ do: 'setPath', area: 0, key: 'doc' },
  ...{ late: false, ttl: undefined, field: 'x' },
};
const update: Action = { do: 'update', area: 0, key: 'doc', late: false, ttl: 20_000 };
const doc = { area: 0, key: 'doc', late: false } as const;
const setDefault: Action = { do: 'default', area: 0, key: 'doc' };

const parts = (...list: Part[]) =>
  ({ do: 'parts', ...doc, ttl: undefined, parts: list, via: 'set' }) as Edit;
const collide = (
  start: Collision['start'],
  end: Collision['end'],
  ...turns: [number, Edit][]
): Step =>
  ({
    ...{ do: 'collide', key: 'doc', list: 'rows', race: null, start, end },
    turns: turns.map(([tab, edit]) => ({ tab, edit, settles: false })),
  }) as Step;
const [setX, setY] = (['x', 'y'] as const).map((name) => parts({ do: 'field', name }));

/** As the soak has printed them, one on each line. */
const found = readFileSync(join(__dirname, 'found.jsonl'), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

const histories: Record<string, Step[]> = {
  'an edit that began a key leaves the disk once it is folded': [
    collide('absent', 'rest', [0, setX]),
  ],
  'edits that began a key are reported if newer code has begun it first': [
    tick(0, { ...reload, upgrade: true }),
    collide('as it is', 'calm', [0, setX], [1, setX], [1, setY]),
  ],
  'an edit that a waiting whole write has replaced does not come back above a fold': [
    tick(2, { ...setPath, key: 'b' }),
    collide(
      'fresh',
      'straggle',
      [2, setY],
      [2, { do: 'set', key: 'doc', ttl: undefined, size: 0 }],
      [1, setX],
    ),
    tick(2, setPath),
  ],
  'a default from a page left before loading stays out of a value that a path write created': [
    tick(1, setPath),
    tick(1, reload, setDefault, reload),
    tick(0, look),
  ],
  'it stays out too if the page of the path write was left before loading': [
    tick(1, setPath, reload, setDefault, reload),
    tick(0, look),
  ],
  'a page that is frozen while it loads passes on a path write with the ttl of its update': [
    tick(1, update, setPath, { do: 'freeze' }),
    tick(0, reload),
    tick(0, look),
  ],
  'it does so too if a trap freezes it at its first storage call': [
    tick(1, { do: 'trap', effect: 'freeze', on: 'indexedDB', after: 0, times: 1 }, update, setPath),
    tick(0, reload),
    tick(0, look),
  ],
  'a path write takes no lifetime from an import that a saved delete has beaten': [
    tick(1, { do: 'delete', ...doc, late: false }, { ...reload, slow: true }, { do: 'hide' }),
    tick(1, { do: 'import', area: 0, key: 'doc', ttl: 1_800_000 }),
    tick(1, setPath),
    { do: 'wait', ms: 12_000 },
    tick(0, look),
  ],
  'a path write on a default that fills a clear takes no lifetime from another tab': [
    tick(1, { ...reload, slow: true }, { do: 'clear', area: 0, prefix: '' }, setDefault),
    tick(0, { do: 'set', ...doc, ttl: 20_000, size: 0 }),
    tick(1, { ...setPath, field: 'y' }, reload),
    tick(0, look),
  ],
  'a write keeps the ttl of an update that fills a clear, whatever another tab saves': [
    tick(1, { ...reload, slow: true }, { do: 'clear', area: 0, prefix: '' }, update),
    tick(0, { do: 'set', ...doc, ttl: undefined, size: 0 }),
    tick(1, { do: 'set', ...doc, ttl: undefined, size: 0 }, reload),
    tick(0, look),
  ],
  'a default over a deleted key stays below a later path delete that another tab saved': [
    tick(0, { do: 'delete', ...doc }),
    tick(
      0,
      reload,
      setDefault,
      { do: 'deletePath', ...doc },
      { ...update, ttl: undefined },
      { do: 'freeze' },
    ),
    tick(1, reload),
  ],
};

describe('the store agrees with the model that', () => {
  it('a default takes its turn below a later path write, when a wipe empties the key during loading', async () => {
    const areas: Setup['areas'] = [{ ...setup.areas[0], space: 'namespace' }];
    const steps = [
      tick(1, { ...update, ttl: undefined }),
      tick(1, { ...reload, slow: true }, setDefault, { ...setPath, field: 'y' }),
      tick(0, { ...reload, upgrade: true }),
      tick(0, look),
    ];
    const history = { setup: { ...setup, areas }, steps, entropy: 0 };

    await expect(play(history, new Coverage())).resolves.toBeUndefined();
  });

  // The write itself is saved first, and the page hears of an eviction just before that is saved.
  it.each([
    [0, undefined],
    [1, undefined],
    [2, 1],
  ])('a page may crash at call %i of a write that evicts', async (after, evictions) => {
    const areas: Setup['areas'] = [{ ...setup.areas[0], storage: 'localStorage' }];
    const set = (key): Action => ({
      do: 'set',
      area: 0,
      key,
      late: false,
      ttl: undefined,
      size: 200,
    });
    const crash: Action = { do: 'trap', effect: 'crash', on: 'write', after, times: 1 };
    const steps = [tick(0, set('ab'), set('b'), reload), tick(0, crash, set('a'))];
    const coverage = new Coverage();

    await play({ setup: { ...setup, areas, budget: 'evict' }, steps, entropy: 0 }, coverage);

    expect(coverage.histories).toMatchObject({ 'crash at a Web Storage call': 1 });
    expect(coverage.histories.eviction).toBe(evictions);
    expect(coverage.histories['eviction in a call that crashed']).toBe(evictions ? undefined : 1);
  });

  it.each(['', 'd', 'doc'])(
    'an import outlives an earlier clear of "%s" that its tab did not hear of',
    async (prefix) => {
      const areas: Setup['areas'] = [{ ...setup.areas[0], storage: 'localStorage' }];
      const steps: Step[] = [
        tick(0, { do: 'set', ...doc, ttl: undefined, size: 0 }),
        { do: 'messages', fate: 'lost' },
        tick(1, { do: 'clear', area: 0, prefix }),
        tick(0, { do: 'import', area: 0, key: 'doc', ttl: undefined }),
        tick(0, look),
        { do: 'wait', ms: 1 },
      ];
      const history = { setup: { ...setup, areas }, steps, entropy: 0 };

      await expect(play(history, new Coverage())).resolves.toBeUndefined();
    },
  );

  it('an update in a page that is frozen while it loads outlives a rotation in another tab', async () => {
    const areas: Setup['areas'] = [{ ...setup.areas[0], storage: 'secureStorageEncrypted' }];
    const steps: Step[] = [
      tick(
        0,
        reload,
        { ...update, ttl: undefined },
        { do: 'deletePath', ...doc },
        { do: 'freeze' },
      ),
      { do: 'rotate', tab: 1 },
      tick(0, { do: 'show' }),
    ];
    const history = { setup: { ...setup, areas }, steps, entropy: 0 };

    await expect(play(history, new Coverage())).resolves.toBeUndefined();
  });

  it('a clock may be set forward in the millisecond of an answer from the time server', async () => {
    const forward: Step = { do: 'shiftClock', ms: 3_600_000 };
    const steps = [tick(0, update), forward, tick(0, look), forward, tick(1, reload)];
    const history = { setup: { ...setup, timeServer: true }, steps, entropy: 0 };

    await expect(play(history, new Coverage())).resolves.toBeUndefined();
  });

  it.each([
    ['in a page that the server has answered', [], false],
    ['in a page that opens after the first', [tick(0, reload)], false],
    ['where no other tab hears of it', [tick(0, reload)], true],
  ])('a value outlives the second of two jumps forward, %s', async (_, between, noChannel) => {
    const forward: Step = { do: 'shiftClock', ms: 3_600_000 };
    const steps: Step[] = [
      tick(0, { do: 'delete', ...doc }),
      forward,
      ...between,
      tick(0, { do: 'merge', ...doc, ttl: 20_000 }),
      forward,
      { do: 'wait', ms: 1 },
      tick(0, { ...update, ttl: undefined }),
    ];
    const history = { setup: { ...setup, timeServer: true, noChannel }, steps, entropy: 622 };

    await expect(play(history, new Coverage())).resolves.toBeUndefined();
  });

  it('a value keeps its expiry if a clock that had jumped forward is put right', async () => {
    const areas: Setup['areas'] = [{ ...setup.areas[0], storage: 'memory' }, ...setup.areas];
    const steps: Step[] = [
      tick(0, { do: 'delete', ...doc }),
      { do: 'shiftClock', ms: 3_600_000 },
      tick(0, reload, { do: 'set', ...doc, ttl: 2000, size: 0 }),
      { do: 'shiftClock', ms: -3_600_000 },
      { do: 'wait', ms: 1 },
      tick(0, { do: 'signIn', user: 'u1', subject: 's1' }),
    ];
    const history = { setup: { ...setup, areas, timeServer: true }, steps, entropy: 128 };

    await expect(play(history, new Coverage())).resolves.toBeUndefined();
  });

  it('an early path write keeps the expiry of one that was made before a second jump', async () => {
    const forward: Step = { do: 'shiftClock', ms: 3_600_000 };
    const actions: Action[] = [{ ...setPath, ttl: 2000 }, setPath, { do: 'setKey', secret: 'k1' }];
    const steps: Step[] = [
      tick(0, setPath),
      forward,
      { do: 'visit', tab: 0, actions, end: ['reload'] },
      forward,
      tick(0, reload, setPath),
      tick(0, setDefault),
    ];
    const history = { setup: { ...setup, timeServer: true }, steps, entropy: 805 };

    await expect(play(history, new Coverage())).resolves.toBeUndefined();
  });

  it('an edit of a value that was cleared and begun again is no sign of damage', async () => {
    const y = { ...setPath, key: 'a', field: 'y' } as Action;
    const steps: Step[] = [
      tick(0, y),
      { do: 'messages', fate: 'late' },
      {
        do: 'pace',
        tab: 1,
        key: 'a',
        edit: {
          do: 'parts',
          area: 1,
          key: 'doc',
          late: false,
          parts: [{ do: 'note', list: 'items', index: 2 }],
          via: 'update',
        },
        actions: [{ do: 'reload', slow: false, upgrade: true }],
      },
      { do: 'visit', tab: 0, actions: [y], end: ['hide'] },
      tick(2, y),
    ];
    const areas = [{ storage: 'secureStorage', boundary: 'user', space: 'namespace' }] as const;

    await expect(
      play({ setup: { ...setup, areas: [...areas] }, steps, entropy: 817 }, new Coverage()),
    ).resolves.toBeUndefined();
  });

  it.each(found)('$name', async (history) => {
    await expect(play(history, new Coverage())).resolves.toBeUndefined();
  });

  it.each(Object.entries(histories))('%s', async (_, steps) => {
    await expect(play({ setup, steps, entropy: 0 }, new Coverage())).resolves.toBeUndefined();
  });
});
