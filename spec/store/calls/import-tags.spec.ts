import { signedInStore } from '../../support/stores';

const backupOf = (data: object) =>
  JSON.stringify({ $rx: 1, value: { odd: { data: { limit: data } }, plain: { data: 1 } } });

describe('an import with a tag', () => {
  it.each([
    ['number', 'Infnity'],
    ['number', ''],
    ['bigint', ''],
    ['Date', 'yesterday'],
    ['Map', [['a key alone']]],
    ['Dat', '2030-01-01T00:00:00.000Z'],
  ])('skips the row of a %s that is %j, and says why', ($rx, value) => {
    const { store } = signedInStore();
    expect(store.importData('user', backupOf({ $rx, value }))).toEqual({
      imported: ['plain'],
      skipped: [{ key: 'odd', reason: expect.stringContaining('damaged tag') }],
    });
  });

  it.each(['NaN', 'Infinity', '-Infinity', '-0'])('reads the number %s', (value) => {
    const { store } = signedInStore();
    store.importData('user', backupOf({ $rx: 'number', value }));
    expect(store.getData('user', 'odd')).toEqual({ limit: Number(value) });
  });
});
