/** @jest-environment node */
import { deserialize, serialize } from 'rx-context-store';
import { runScript, SCRIPT_TIMEOUT } from '../../support/run-script';
import { browserProfile, SAVED, signedInStore } from '../../support/stores';
import { nested, RICH_VALUES } from '../../support/values';

describe('a value', () => {
  it.each(SAVED)('of each kind comes back the same from %s after a reload', async (storage) => {
    const { visit, reload } = browserProfile();
    const tab = await visit();
    const readAll = (store) =>
      Object.fromEntries(
        Object.keys(RICH_VALUES).map((key) => [key, store.getData('user', key, { storage })]),
      );
    for (const [key, value] of Object.entries(RICH_VALUES))
      tab.store.setData('user', key, value, { storage });

    expect(readAll(tab.store)).toStrictEqual(RICH_VALUES);
    expect(readAll((await reload(tab)).store)).toStrictEqual(RICH_VALUES);
  });

  it('comes back the same from serialize and deserialize', () => {
    expect(deserialize(serialize(RICH_VALUES))).toStrictEqual(RICH_VALUES);
  });

  it('is copied on the way in and on the way out', () => {
    const { store } = signedInStore();
    const make = () => ({
      list: [1],
      when: new Date(0),
      tags: new Set(),
      bytes: new Uint8Array(1),
    });
    const spoil = ({ list, when, tags, bytes }) => [
      list.push(2),
      when.setTime(9),
      tags.add(1),
      bytes.fill(9),
    ];
    const given = make();
    store.setData('user', 'a', given);
    spoil(given);
    spoil(store.getData('user', 'a'));
    spoil(store.getDataMetadata('user', 'a').data);
    spoil(store.exportData('user').a.data);

    expect(store.getData('user', 'a')).toStrictEqual(make());
  });

  it("that looks like the codec's own tags stays that object", () => {
    const { store } = signedInStore();
    const lookalike = JSON.parse(serialize(RICH_VALUES));
    store.setData('user', 'a', lookalike);

    expect(store.getData('user', 'a')).toStrictEqual(lookalike);
  });

  it('of another class becomes its toJSON() or its own fields at once', () => {
    class Point {
      x = 1;
      get double() {
        return this.x * 2;
      }
    }
    const { store } = signedInStore();
    store.setData('user', 'a', [new Point(), new URL('https://example.com/a')]);

    expect(store.getData('user', 'a')).toStrictEqual([{ x: 1 }, 'https://example.com/a']);
  });

  it('may hold one object twice, and gives back two', () => {
    const { store } = signedInStore();
    const shared = { n: 1 };
    store.setData('user', 'a', { left: shared, right: shared });
    store.setData('user', 'a', 2, { dataPath: 'left.n' });

    expect(store.getData('user', 'a')).toEqual({ left: { n: 2 }, right: { n: 1 } });
  });

  const cycle = { self: null };
  cycle.self = cycle;

  it.each([
    ['cycle', cycle, 'outer.0.self'],
    ['function', () => 1, 'outer.0'],
    ['symbol', Symbol(), 'outer.0'],
    ['Promise', Promise.resolve(), 'outer.0'],
    ['Blob', new Blob([]), 'outer.0'],
  ])('with a %s is refused, and the message names its path', (kind, part, path) => {
    const { store, log } = signedInStore({ initial: { user: { a: 'kept' } } });

    expect(store.setData('user', 'a', { outer: [part] })).toBe(false);
    expect(store.getData('user', 'a')).toBe('kept');
    expect(log.codes()).toEqual(['invalid-value']);
    expect(log.text()).toContain(`"${path}" is a ${kind}`);
  });
});

describe('the limits', () => {
  const MB = 2 ** 20;

  it('allow keys and ids of 1,024 characters and no more', () => {
    const longest = 'x'.repeat(1024);
    const { store, log } = signedInStore({ user: longest, subject: longest });

    expect(store.setData('subject', longest, 1)).toBe(true);
    expect(store.setData('subject', `${longest}x`, 1)).toBe(false);
    store.activeSubject = `${longest}x`;
    expect(log.codes()).toEqual(['limit-exceeded', 'limit-exceeded']);
    expect(log.text()).toMatch(/key passes the limit of 1024.*\n.*subject id passes the limit/);
  });

  it('allow 100 levels and no more, counting those of the path', () => {
    const { store, log } = signedInStore();

    expect(store.setData('user', 'a', nested(100))).toBe(true);
    expect(store.setData('user', 'a', nested(101))).toBe(false);
    expect(store.setData('user', 'a', nested(100), { dataPath: 'in' })).toBe(false);
    expect(store.setData('user', 'a', 1, { dataPath: 'in.'.repeat(100) + 'in' })).toBe(false);
    expect(store.getData('user', 'a')).toEqual(nested(100));
    expect(log.text().match(/limit of 100 levels/g)).toHaveLength(3);
  });

  it('let the deepest value through a backup', () => {
    const { store } = signedInStore({ initial: { user: { a: nested(100) } } });

    expect(store.importData('device', serialize(store.exportData('user'))).imported).toEqual(['a']);
  });

  it('allow a value of just under 32 MB, and count its encoded size', () => {
    const { store, log } = signedInStore();

    expect(store.setData('user', 'a', 'x'.repeat(32 * MB - 2))).toBe(true);
    expect(store.setData('user', 'a', 'x'.repeat(32 * MB))).toBe(false);
    expect(store.setData('user', 'a', '\0'.repeat(6 * MB))).toBe(false);
    expect(log.text().match(/32 MB/g)).toHaveLength(2);
  });

  it(
    'refuse what would exhaust a heap of 256 MB',
    async () => {
      const script = `
      const codes = [];
      const store = lib.ContextStore.create({ onLog: (_, __, error) => codes.push(error.code) });
      const grow = (times, step) => Array.from({ length: times }).reduce(step, 1);
      const values = [
        () => grow(60, (half) => [half, half]),
        () => grow(60, (half) => ({ a: half, b: half })),
        () => grow(40, (half) => new Map([[1, half], [2, half]])),
        () => grow(100000, (inner) => [inner]),
        () => new Array(1000).fill('x'.repeat(2 ** 20)),
        () => new Array(2 ** 32 - 1),
        () => new Uint8Array(64 * 2 ** 20),
        () => new Float64Array(2 ** 23),
        () => '\\0'.repeat(30 * 2 ** 20),
      ];
      const accepted = values.map((make) => store.setData('device', 'a', make()));
      store.importData('device', '['.repeat(20 * 2 ** 20));
      store.setData('device', 'a', 1, { dataPath: 'a.'.repeat(10 * 2 ** 20) });
      print({ accepted, codes });`;

      expect(await runScript(script, ['--max-old-space-size=256'])).toEqual({
        accepted: Array(9).fill(false),
        codes: Array(11).fill('limit-exceeded'),
      });
    },
    SCRIPT_TIMEOUT,
  );
});
