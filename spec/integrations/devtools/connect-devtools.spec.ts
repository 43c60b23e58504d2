import { ContextStore, memoryBackend } from 'rx-context-store';
import { connectDevtools } from 'rx-context-store/devtools';

const encrypted = { storage: 'secureStorageEncrypted' } as const;
const onLog = jest.fn();
const connect = jest.fn();
let store: ContextStore;
/** What the extension shows. Like the real one, it takes JSON, and `init` starts it again. */
let history: { action?: any; state: any }[];

const last = () => history.at(-1);

async function connected(options?) {
  const disconnect = connectDevtools(store, options);
  await store.ready();
  return disconnect;
}

beforeEach(async () => {
  history = [];
  const json = (value) => JSON.parse(JSON.stringify(value));
  connect.mockReset().mockReturnValue({
    init: (state) => (history = [json({ state })]),
    send: (action, state) => history.push(json({ action, state })),
  });
  globalThis.__REDUX_DEVTOOLS_EXTENSION__ = { connect };
  const backends = { secureStorage: memoryBackend(), secureStorageEncrypted: memoryBackend() };
  store = ContextStore.create({ backends, onLog, sync: false });
  await store.ready();
  onLog.mockClear();
});

afterEach(async () => {
  delete globalThis.__REDUX_DEVTOOLS_EXTENSION__;
  await store.destroy();
  localStorage.clear();
});

describe('connectDevtools', () => {
  it('does not touch the store without the extension', () => {
    delete globalThis.__REDUX_DEVTOOLS_EXTENSION__;
    const untouchable = new Proxy(store, {
      get: () => {
        throw new Error('touched');
      },
    });

    expect(() => connectDevtools(untouchable)()).not.toThrow();
  });

  it('connects by name, without time travel', async () => {
    await connected({ name: 'shop' });
    expect(connect.mock.calls).toEqual([
      [{ name: 'shop', features: { pause: true, export: true } }],
    ]);
  });

  it('shows what the store already holds, and logs nothing by looking', async () => {
    store.setData('device', 'theme', 'dark');
    store.setData('device', 'tab', 2, { storage: 'memory' });
    await connected();

    expect(last().state).toEqual({
      identity: { user: null, subject: null },
      data: { 'device/secureStorage': { theme: 'dark' }, 'device/memory': { tab: 2 } },
    });
    expect(onLog.mock.calls.filter(([level]) => level !== 'debug')).toEqual([]);
  });

  it('shows each change with the state after it', async () => {
    await connected();
    store.setData('device', 'count', 1);
    store.setData('device', 'count', 2);
    expect(last().action).toEqual({
      type: 'set device/secureStorage count',
      remote: false,
      oldValue: 1,
      newValue: 2,
    });
    expect(last().state.data).toEqual({ 'device/secureStorage': { count: 2 } });

    store.deleteData('device', 'count');
    expect(last().action.type).toBe('delete device/secureStorage count');
    expect(last().state.data).toEqual({ 'device/secureStorage': {} });
  });

  it('keeps a namespace apart', async () => {
    await connected();
    store.namespace('chat').setData('device', 'draft', 'Hi');

    expect(last().state.data).toEqual({ 'device/secureStorage/chat': { draft: 'Hi' } });
  });

  it('shows values that JSON cannot hold, and a key called __proto__', async () => {
    await connected();
    store.setData('device', '__proto__', new Map([['big', 12345n]]));

    expect(JSON.stringify(last().state.data)).toMatch(/"__proto__":.*big.*12345/);
  });

  it('masks encrypted values in the state and in every change', async () => {
    store.setEncryptionKey('a secret key of sufficient length');
    store.setData('device', 'early', 'secret 1', encrypted);
    await connected();
    store.setData('device', 'early', 'secret 2', encrypted);
    store.namespace('chat').setData('device', 'late', { text: 'secret 3' }, encrypted);
    expect(last().state.data).toEqual({
      'device/secureStorageEncrypted': { early: '[encrypted]' },
      'device/secureStorageEncrypted/chat': { late: '[encrypted]' },
    });

    store.deleteData('device', 'early', encrypted);
    expect(JSON.stringify(history)).not.toContain('secret');
  });

  it('shows an error without its cause', async () => {
    await connected();
    store.updateData('device', 'a', () => {
      throw Object.assign(new Error('secret'), { value: 'secret' });
    });

    expect(last().action.type).toBe('error callback-failed');
    expect(JSON.stringify(history)).not.toContain('secret');
  });

  it('follows the identity', async () => {
    store.forIdentity({ user: 'bob', subject: 'acme' }).setData('subject', 'name', 'Acme');
    store.activeUser = 'ann';
    await connected();
    store.setData('user', 'name', 'Ann');
    store.setIdentity({ user: 'bob', subject: 'acme' });

    expect(last().state).toEqual({
      identity: { user: 'bob', subject: 'acme' },
      data: { 'subject/secureStorage': { name: 'Acme' } },
    });
  });

  it('clears the history when a user is erased', async () => {
    store.activeUser = 'ann';
    await connected();
    store.setData('user', 'diary', 'private');
    expect(JSON.stringify(history)).toContain('private');
    await store.eraseUser();

    expect(JSON.stringify(history)).not.toContain('private');
    expect(history.map(({ action }) => action?.type)).toContain('erased');
  });

  it('sends nothing after it is disconnected', async () => {
    (await connected())();
    history = [];
    store.setData('device', 'a', 1);
    store.activeUser = 'ann';

    expect(history).toEqual([]);
  });
});
