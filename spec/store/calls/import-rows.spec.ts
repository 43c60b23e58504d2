import { serialize } from 'rx-context-store';
import { SEALED, setUp } from '../../engine/entries/support';

const INSTANT = '2031-03-04T05:06:07.000Z';
const envelope = {
  data: { text: 'two\r\nlines', mark: '\ufeff' },
  expiry: INSTANT,
  createdAt: '2020-01-01T00:00:00.000Z',
  updatedAt: '2021-01-01T00:00:00.000Z',
  appName: 'old',
  appVersion: '1.0.0',
  sdkVersion: '0.0.1',
};

describe.each([
  ['JSON.stringify', JSON.stringify({ a: envelope }, null, 2)],
  ['serialize', JSON.stringify(JSON.parse(serialize({ a: envelope })), null, 2)],
])('a backup from %s', (_, text) => {
  it.each([
    ['as it is', text],
    ['with a byte-order mark', `\ufeff${text}`],
    ['with CRLF', text.replaceAll('\n', '\r\n')],
    ['with CR', text.replaceAll('\n', '\r')],
    ['with a mark, CRLF and a last line end', `\ufeff${text}\n`.replaceAll('\n', '\r\n')],
  ])('imports whole %s', async (_, saved) => {
    const { visit } = setUp();
    const result = await visit((store) => store.importData('user', saved, SEALED));

    expect(result).toEqual({ imported: ['a'], skipped: [] });
    expect(await visit((store) => store.exportData('user', SEALED))).toEqual({ a: envelope });
  });

  it('is refused whole when it is cut short', async () => {
    const { store, codes } = await setUp().open();
    expect(store.importData('user', text.slice(0, -5))).toEqual({ imported: [], skipped: [] });
    expect(codes).toEqual(['invalid-value']);
  });
});

describe('a time in an import', () => {
  it.each([
    '2031-03-04T05:06:07Z',
    '2031-03-04t05:06:07z',
    '2031-03-04 05:06:07+00:00',
    '2031-03-04T05:06:07.0000000Z',
    '2031-03-04T05:06:07,0Z',
    '2031-03-04T10:36:07+05:30',
    '2031-03-04T10:36:07+0530',
    '2031-03-03T21:06:07-08',
    '20310304T050607Z',
    '+002031-03-04T05:06:07Z',
    Date.parse(INSTANT),
    new Date(INSTANT),
  ])('may be spelt %p', async (expiry) => {
    const { store } = await setUp().open();
    store.importData('user', { a: { data: 1, expiry } });
    expect(store.getDataMetadata('user', 'a').expiry).toBe(INSTANT);
  });

  it.each([
    '2031-03-04T05:06:07',
    '2031-03-04',
    '03/04/2031',
    '2031-02-30T00:00:00Z',
    '2031-03-04T25:00:00Z',
    '',
    Date.parse(INSTANT) / 1000,
    true,
  ])('costs its own row when it is %p', async (expiry) => {
    const { store } = await setUp().open();
    expect(store.importData('user', { a: { data: 1, expiry }, b: { data: 2 } })).toEqual({
      imported: ['b'],
      skipped: [{ key: 'a', reason: expect.stringContaining('expiry is ambiguous') }],
    });
  });
});

describe('an import', () => {
  it('gives the reason for each row that it passes over', async () => {
    const { store } = await setUp().open();
    store.setData('user', 'held', 1);
    const rows = { held: { data: 2 }, bare: 3, over: { data: 4, expiry: envelope.createdAt } };

    expect(store.importData('user', rows).skipped).toEqual([
      { key: 'held', reason: expect.stringContaining('overwrite') },
      { key: 'bare', reason: expect.stringContaining('data') },
      { key: 'over', reason: expect.stringContaining('expired') },
    ]);
  });

  it.each([
    [false, 'saved'],
    [true, 'imported'],
  ])('before loading, with overwrite: %s, leaves the %s value', async (overwrite, expected) => {
    const { visit, start, settle } = setUp();
    await visit((store) => store.setData('user', 'a', 'saved'));
    start().store.importData('user', { a: { data: 'imported' }, b: { data: 1 } }, { overwrite });
    await settle();

    const values = await visit((store) => ['a', 'b'].map((key) => store.getData('user', key)));
    expect(values).toEqual([expected, 1]);
  });
});
