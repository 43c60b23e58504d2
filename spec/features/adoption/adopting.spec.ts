import { z } from 'zod';
import { SEALED, setUp, START } from '../../engine/entries/support';

const STATE = '{"state":{"theme":"dark","cart":["tea"]}}';
const part = (name, fields = {}) => ({
  adopt: 'old',
  migrate: (old) => old.state[name],
  ...fields,
});

function withItem(text: string) {
  const world = setUp();
  world.device.localStorage.set('old', text);
  return { ...world, item: () => world.device.localStorage.get('old') };
}

/** What one entry makes of an item, and whether the item is left. */
async function adopted(text: string, fields = {}) {
  const { open, item } = withItem(text);
  const { store, ...log } = await open({ entries: { device: { k: { adopt: 'old', ...fields } } } });
  return { store, ...log, value: store.getDataMetadata('device', 'k')?.data, item: item() };
}

describe('an item that several entries adopt', () => {
  const theme = part('theme', { storage: 'localStorage' });

  it('goes when both have their values, though one storage loads later', async () => {
    const { open, item } = withItem(STATE);
    const { store } = await open({ entries: { device: { theme, cart: part('cart') } } });

    expect([store.getData('device', 'theme'), store.getData('device', 'cart'), item()]).toEqual([
      'dark',
      ['tea'],
      undefined,
    ]);
  });

  it.each([
    ['names it', () => 'old'],
    ['names it for a user only', ({ user }) => user && 'old'],
    ['cannot do without a user', ({ user }) => (user.length > 0 ? 'old' : null)],
  ])("waits, over visits, for a user's entry that %s", async (_, adopt) => {
    const { open, visit, item } = withItem(STATE);
    const entries = { device: { theme }, user: { cart: part('cart', { adopt }) } };
    const first = await open({ entries, user: null });
    expect([item(), first.codes]).toEqual([STATE, []]);
    first.store.setData('device', 'theme', 'blue');
    first.tab.close();

    expect(await visit((store) => store.getData('user', 'cart'), { entries })).toEqual(['tea']);
    expect(item()).toBeUndefined();
  });

  it('does not wait for an entry that names other items', async () => {
    const { open, item } = withItem(STATE);
    const cart = { adopt: ({ user }) => `cart-${user}` };
    await open({ entries: { device: { theme }, user: { cart } }, user: null });

    expect(item()).toBeUndefined();
  });

  it('waits for an encryption key', async () => {
    const { open, settle, item } = withItem(STATE);
    const entries = { device: { theme, cart: part('cart', SEALED) } };
    const { store } = await open({ entries, key: null });
    expect(item()).toBe(STATE);

    store.setEncryptionKey('secret');
    await settle();
    expect([store.getData('device', 'cart'), item()]).toEqual([['tea'], undefined]);
  });

  it('waits for a namespace that is opened at start-up', async () => {
    const { start, settle, item } = withItem(STATE);
    const { store } = start({ entries: { device: { theme } } });
    const shop = store.namespace('shop', { entries: { device: { cart: part('cart') } } });
    await settle();

    expect([shop.getData('device', 'cart'), item()]).toEqual([['tea'], undefined]);
  });

  it('stays if one of them cannot take its part', async () => {
    const { open, item } = withItem(STATE);
    const cart = part('cart', { schema: z.number() });
    const { codes } = await open({ entries: { device: { theme, cart } } });

    expect([item(), codes]).toEqual([STATE, ['validation-failed']]);
  });

  it('stays, with a warning, if one of them holds no more than a default', async () => {
    const { open, visit, item } = withItem(STATE);
    await visit((store) => store.setDefaults('device', { cart: [] }));
    const { messages } = await open({ entries: { device: { theme, cart: part('cart') } } });

    expect([item(), messages]).toEqual([
      STATE,
      [expect.stringMatching(/"cart".*stays.*another value/)],
    ]);
  });
});

it('an item goes to one user only, though the next signs in before it is removed', async () => {
  const { open, settle, item } = withItem('private');
  const { store } = await open({ entries: { user: { note: { adopt: () => 'old' } } }, user: null });
  const notes = ['ann', 'bob'].map((user) => {
    store.activeUser = user;
    return store.getData('user', 'note');
  });
  await settle();

  expect([notes, item()]).toEqual([['private', undefined], undefined]);
});

it('a value that was deleted from memory is not adopted again at the next sign-in', async () => {
  const { store } = await adopted('dark', { storage: 'memory' });
  store.deleteData('device', 'k');
  store.activeUser = 'bob';

  expect(store.hasData('device', 'k')).toBe(false);
});

describe('an item that only looks like JSON', () => {
  it.each(['1234567890123456789', '1.10', '123', '1e5', '-0', 'true', '[1]', ' 7'])(
    'stays the text %p where the default is text',
    async (text) => {
      expect(await adopted(text, { default: '' })).toMatchObject({ value: text, item: undefined });
    },
  );

  it.each([
    ['1234567890123456789', {}, '1234567890123456789'],
    ['1.10', {}, '1.10'],
    ['12e999', {}, '12e999'],
    ['1.10', { default: 0 }, 1.1],
    ['1.10', { schema: z.number() }, 1.1],
    ['"dark"', { default: '' }, 'dark'],
    ['null', { default: '' }, null],
    ['123', { default: '', version: 1, migrate: (old) => old }, '123'],
    ['true', { default: '', version: 1, migrate: (old) => old }, 'true'],
    ['123', { default: 0, version: 1, migrate: (old) => old }, 123],
    ['14', { default: 'auto', version: 1, migrate: (n) => (n === 14 ? n : 'auto') }, 14],
    ['14', { default: 'auto', schema: z.literal(['auto', 14]), version: 1, migrate: (n) => n }, 14],
    ['7', { default: '', schema: z.string(), version: 1, migrate: (n) => `${n + 1}` }, '8'],
    [
      '{"id":1234567890123456789,"n":9007199254740991,"note":"\\"1234567890123456789"}',
      {},
      { id: '1234567890123456789', n: 9007199254740991, note: '"1234567890123456789' },
    ],
  ])('%s with %j becomes %p', async (text, fields, value) => {
    expect((await adopted(text, fields)).value).toEqual(value);
  });

  it('is left alone where a number is wanted and would be rounded', async () => {
    const text = '1234567890123456789';

    expect(await adopted(text, { schema: z.number() })).toMatchObject({
      value: undefined,
      item: text,
      codes: ['validation-failed'],
    });
  });
});

describe('an item of which the copy lacks a part', () => {
  const LONG = '0.12345678901234567891';
  const theme = z.object({ theme: z.string() });
  const codec = { encode: ({ theme }) => ({ theme }), decode: (stored) => stored };

  it.each([
    [LONG, { default: 0 }, Number(LONG)],
    [LONG, { schema: z.number() }, Number(LONG)],
    [`{"sum":-${LONG}}`, {}, { sum: -Number(LONG) }],
    ['[9007199254740993.0]', {}, [2 ** 53]],
    ['[1.234567890123456789e18]', {}, [1234567890123456768]],
    ['[1e400]', {}, [Infinity]],
    ['[1e-400]', {}, [0]],
    [`[0.${'3'.repeat(200)}]`, {}, [1 / 3]],
    ['{"theme":"dark","cart":[]}', { schema: theme }, { theme: 'dark' }],
    ['[{"theme":"dark","cart":[]}]', { schema: z.array(theme) }, [{ theme: 'dark' }]],
    ['{"theme":"dark","cart":[]}', { codec }, { theme: 'dark' }],
    ['{"n":"x"}', { schema: z.object({ n: z.number().catch(0) }) }, { n: 0 }],
    [STATE, { schema: theme, migrate: (old) => old.state }, { theme: 'dark' }],
  ])('stays, with one warning: %s', async (text, fields, value) => {
    expect(await adopted(text, fields)).toMatchObject({
      value,
      item: text,
      messages: [expect.stringContaining('old item stays')],
    });
  });

  it.each([
    [LONG, {}],
    [`["${LONG}"]`, {}],
    ['[1.10,0.0,-0,100,1E3,0.00012e-3,0.30000000000000004,59.913868800000003,5e-324]', {}],
    ['{"theme":"dark"}', { schema: theme.extend({ size: z.number().default(1) }) }],
    [STATE, { schema: theme, migrate: ({ state }) => ({ theme: state.theme }) }],
  ])('is not %s, which goes', async (text, fields) => {
    expect(await adopted(text, fields)).toMatchObject({ item: undefined, messages: [] });
  });

  it('stays on later visits, when the key has moved on and another entry has its copy', async () => {
    const { visit, open, item } = withItem(STATE);
    const k = { adopt: 'old', migrate: (old) => old.state, schema: theme };
    await visit((store) => store.setData('device', 'k', { theme: 'blue' }), {
      entries: { device: { k } },
    });
    const { store, codes } = await open({ entries: { device: { k, theme: part('theme') } } });

    expect([store.getData('device', 'k'), item(), codes]).toEqual([{ theme: 'blue' }, STATE, []]);
  });
});

describe('migrate without a version', () => {
  it('runs on the adopted item, and never again', async () => {
    const { visit, item } = withItem('5');
    const migrate = jest.fn((euros) => euros * 100);
    const options = { entries: { device: { price: { adopt: 'old', migrate } } } };
    const read = (store) => store.getData('device', 'price');

    expect([await visit(read, options), await visit(read, options)]).toEqual([500, 500]);
    expect([migrate.mock.calls, item()]).toEqual([[[5, 0]], undefined]);
  });

  it('leaves the item if it fails', async () => {
    expect(await adopted('{}', { migrate: (old) => old.state.theme })).toMatchObject({
      item: '{}',
      codes: ['migration-failed'],
    });
  });
});

describe('an item that an entry may want after a sign-in', () => {
  const pair = '["dark",["tea"]]';

  it.each([
    ['an array', pair, (old) => old],
    ['JSON after a space', ` ${pair}`, (old) => old],
    ['JSON in JSON', JSON.stringify(pair), (old) => JSON.parse(old)],
    ['base64', btoa(pair), (old) => JSON.parse(atob(old))],
  ])('stays until then if it is %s', async (_, text, decode) => {
    const { open, item } = withItem(text);
    const theme = { adopt: 'old', migrate: (old) => decode(old)[0] };
    const cart = { adopt: ({ user }) => user && 'old', migrate: (old) => decode(old)[1] };
    const { store } = await open({ entries: { device: { theme }, user: { cart } }, user: null });
    expect([store.getData('device', 'theme'), item()]).toEqual(['dark', text]);

    store.activeUser = 'ann';
    expect(store.getData('user', 'cart')).toEqual(['tea']);
  });

  it('stays if it is an array that another entry has taken whole', async () => {
    const { open, item } = withItem(pair);
    const cart = { adopt: ({ user }) => user && 'old', migrate: (old) => old[1] };
    await open({ entries: { device: { all: { adopt: 'old' } }, user: { cart } }, user: null });

    expect(item()).toBe(pair);
  });
});

it('an item stays if migrate turns a part of it into something that does not read back', async () => {
  const text = '{"pattern":"a+","limit":1}';
  const migrate = (old) => ({ ...old, pattern: new RegExp(old.pattern) });

  expect(await adopted(text, { version: 1, migrate })).toMatchObject({
    value: { limit: 1 },
    item: text,
    codes: ['invalid-value', 'invalid-value'],
  });
});

describe('an item that one entry takes whole', () => {
  it('goes, though the adopt of another entry names no item for this user', async () => {
    const { open, item } = withItem('secret');
    const entries = { device: { token: { adopt: 'old' } }, user: { cart: { adopt: () => null } } };
    const { store } = await open({ entries });

    expect([store.getData('device', 'token'), item()]).toEqual(['secret', undefined]);
  });

  it('stays for the entry that takes a part of it after a sign-in', async () => {
    const { open } = withItem(STATE);
    const cart = part('cart', { adopt: ({ user }) => user && 'old' });
    const entries = { device: { all: { adopt: 'old' } }, user: { cart } };
    const { store } = await open({ entries, user: null });
    store.activeUser = 'ann';

    expect(store.getData('user', 'cart')).toEqual(['tea']);
  });

  it.each([
    [{ default: [] }, undefined],
    [{}, undefined],
    [{ default: '' }, 'undefined'],
  ])('and that reads "undefined" is a value only for a text (%j)', async (fields, value) => {
    expect(await adopted('undefined', fields)).toMatchObject({ value, item: undefined, codes: [] });
  });
});

describe('adoptExpiry', () => {
  const token = (ends: unknown, fields = {}) =>
    adopted(JSON.stringify({ token: 'abc', ends }), {
      migrate: (old) => old.token,
      adoptExpiry: (old) => old.ends,
      ...fields,
    });

  it.each([
    [START + 5000, 5000],
    [undefined, 60_000],
    [null, 60_000],
  ])("that gives %p leaves %d ms, where the entry's ttl is a minute", async (ends, left) => {
    const { store, item } = await token(ends, { ttl: '1m' });

    expect([store.getRemainingTtl('device', 'k'), item]).toEqual([left, undefined]);
  });

  it('drops an item that has expired', async () => {
    expect(await token(START - 1)).toMatchObject({ value: undefined, item: undefined, codes: [] });
  });

  it.each([START / 1000 + 900, 'soon'])(
    'that gives %p leaves the item, and says why',
    async (ends) => {
      const { value, item, messages } = await token(ends);

      expect([value, typeof item, messages]).toEqual([
        undefined,
        'string',
        [expect.stringContaining('milliseconds')],
      ]);
    },
  );
});

describe('an item that one user has taken a part of', () => {
  const adopt = () => 'old';
  const entries = {
    user: { cart: part('cart', { adopt }), theme: part('theme', { adopt, ...SEALED }) },
  };
  const taken = (store) => [store.getData('user', 'cart'), store.getData('user', 'theme', SEALED)];

  it('gives nothing to another user, after a reload too, and waits for its own', async () => {
    const { visit, item, device } = withItem(STATE);
    const signInBob = (store) => {
      store.activeUser = 'bob';
      store.setEncryptionKey('his');
      return taken(store);
    };

    expect(await visit(signInBob, { entries, key: null })).toEqual([undefined, undefined]);
    expect(await visit(taken, { entries, user: 'cy' })).toEqual([undefined, undefined]);
    expect(item()).toBe(STATE);
    expect(await visit(taken, { entries })).toEqual([['tea'], 'dark']);
    expect([item(), [...device.localStorage.keys()].join()]).toEqual([
      undefined,
      expect.not.stringContaining('adopter'),
    ]);
  });
});
