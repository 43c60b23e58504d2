import { z } from 'zod';
import { current } from '../../support/record';
import { browserProfile } from '../../support/stores';

const defaults = { theme: 'light', font: { size: 12, bold: false }, tags: ['a', 'b'] };
const schema = z.object({
  theme: z.string(),
  font: z.object({ size: z.number(), bold: z.boolean() }),
  tags: z.array(z.string()),
});
const OLD = { font: { size: 16 }, tags: ['c'] };
const FILLED = { theme: 'light', font: { size: 16, bold: false }, tags: ['c'] };

describe.each([{}, { schema }])('fillDefaults (%#)', (more) => {
  const options = {
    entries: { user: { prefs: { default: defaults, fillDefaults: true, ...more } } },
  };

  async function withOldValue() {
    const profile = browserProfile();
    await profile.seed((store) => store.setData('user', 'prefs', OLD));
    return profile;
  }

  it('fills what a saved object lacks at any depth, merges no array, and saves nothing', async () => {
    const { visit, saved, log } = await withOldValue();
    const { store } = await visit(options);

    expect([store.getData('user', 'prefs'), current(store.select('user', 'prefs'))]).toEqual([
      FILLED,
      FILLED,
    ]);
    expect([await saved('user', 'prefs'), log.entries]).toEqual([OLD, []]);
  });

  it.each(['visit', 'open'])(
    'lets a path write build on the filled value, after %s',
    async (start) => {
      const profile = await withOldValue();
      const { store } = await profile[start](options);

      expect(store.setData('user', 'prefs', true, { dataPath: 'font.bold' })).toBe(true);
      await store.ready();
      expect(store.getData('user', 'prefs')).toEqual({ ...FILLED, font: { size: 16, bold: true } });
    },
  );

  it('fills an older backup', async () => {
    const { store } = await browserProfile().visit(options);
    store.importData('user', { prefs: { data: OLD } });

    expect(store.getData('user', 'prefs')).toEqual(FILLED);
  });
});

describe('a saved null, and an entry without fillDefaults', () => {
  it.each([
    [true, { font: null }, { ...defaults, font: null }],
    [false, OLD, OLD],
  ])('stay as they are (%#)', async (fillDefaults, value, expected) => {
    const { store } = await browserProfile().visit({
      entries: { user: { prefs: { default: defaults, fillDefaults } } },
    });
    store.setData('user', 'prefs', value);

    expect(store.getData('user', 'prefs')).toEqual(expected);
  });
});
