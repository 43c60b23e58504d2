import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { managedNonce } from '@noble/ciphers/utils.js';
import { gzip } from 'rx-context-store/compression';
import { SAVED_STORAGES, SEALED, setUp } from '../entries/support';

const note = { text: 'hunter2 '.repeat(1000), at: new Date(5) };
const write = (store) => store.setData('user', 'note', note);
const read = (store) => store.getData('user', 'note');
const bytes = (store) => store.getEntryInfo('user', 'note').bytes;

describe.each(SAVED_STORAGES)('compression in %s', (storage) => {
  const plain = { defaultStorage: storage };
  const packed = { ...plain, compression: gzip() };

  it('shrinks what is saved and what maxSize counts', async () => {
    const { visit, disk } = setUp();
    expect(await visit(write, { ...packed, maxSize: 500 })).toBe(true);
    expect(disk().length).toBeLessThan(1500);
    expect(await visit(read, packed)).toEqual(note);
  });

  it('reads what was saved without it, and leaves small values readable without it', async () => {
    const { visit } = setUp();
    await visit(write, plain);
    expect(await visit(read, packed)).toEqual(note);
    await visit((store) => store.setData('user', 'note', 'short'), packed);
    expect(await visit(read, plain)).toBe('short');
  });

  it('is hidden and kept by a store without it', async () => {
    const { visit, open } = setUp();
    await visit(write, packed);
    const { store, codes } = await open({ ...plain, onInvalid: 'clear' });

    expect([read(store), codes]).toEqual([undefined, ['no-compression']]);
    expect(store.setData('user', 'note', 1, { dataPath: 'text' })).toBe(false);
    expect(await visit(read, packed)).toEqual(note);
  });

  it('lands an early path write, also when the page leaves at once', async () => {
    const { visit, start } = setUp();
    await visit(write, packed);
    const { store, tab } = start(packed);
    store.setData('user', 'note', note.text, { dataPath: 'copy' });
    tab.close();
    expect(await visit(read, packed)).toEqual({ ...note, copy: note.text });
  });
});

describe('a cipher', () => {
  const xchacha = managedNonce(xchacha20poly1305);
  const cipher = {
    seal: (plaintext, key, data) => xchacha(key, data).encrypt(plaintext),
    open: (sealed, key, data) => xchacha(key, data).decrypt(sealed),
  };
  const builtIn = { defaultStorage: SEALED.storage };
  const own = { ...builtIn, cipher };

  it('seals in place of AES-GCM, which cannot open its values and keeps them', async () => {
    const { visit, disk } = setUp();
    await visit(write, own);

    expect(disk()).not.toContain('hunter2');
    expect(await visit(read, builtIn)).toBeUndefined();
    expect(await visit(read, { ...own, key: 'wrong' })).toBeUndefined();
    expect(await visit(read, own)).toEqual(note);
  });

  it("gets a derived key of 32 bytes, and data that names the entry's place", async () => {
    const seal = jest.fn(cipher.seal);
    await setUp().visit(write, { ...own, cipher: { ...cipher, seal } });

    const [[, key, data]] = seal.mock.calls;
    expect(key).toHaveLength(32);
    expect(String.fromCharCode(...data)).toMatch(/ann.*note/);
  });

  it('works with compression and key rotation', async () => {
    const { visit, open } = setUp();
    const options = { ...own, compression: gzip() };
    const { store } = await open(options);
    write(store);

    expect(await store.rotateEncryptionKey('next')).toBe(true);
    expect(bytes(store)).toBeLessThan(500);
    expect(await visit(read, { ...options, key: 'next' })).toEqual(note);
  });

  it.each([
    ['throws', () => JSON.parse('')],
    ['is asynchronous', async (plaintext) => plaintext],
  ])('that %s refuses the write, with no fallback to plaintext', async (_, seal) => {
    const { visit, disk } = setUp();
    expect(await visit(write, { ...own, cipher: { ...cipher, seal } })).toBe(false);
    expect(disk()).not.toContain('hunter2');
  });
});
