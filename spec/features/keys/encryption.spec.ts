/** @jest-environment node */
import { createDecipheriv, hkdfSync } from 'node:crypto';
import { browserProfile, encrypted, KEY, OTHER, SUBJECT, tamper, USER } from '../../support/stores';

const SEALED = /~sealed:([^:]+):(\S+)/;
const derive = (key) => Buffer.from(hkdfSync('sha256', key, '', 'rx-context-store/1', 38));

async function withToken(options = {}) {
  const profile = browserProfile();
  await profile.seed(
    (store) => store.setData('user', 'token', { jwt: 'top secret' }, encrypted),
    options,
  );
  return profile;
}

describe('a sealed record', () => {
  it.each([KEY, 'nøkkel 🔑', new Uint8Array(32).fill(7)])(
    "opens with Node's own AES-256-GCM (%#)",
    async (key) => {
      const { disk } = await withToken({ key, name: 'shop' });
      const [, id, base64] = SEALED.exec(disk());
      const bytes = Buffer.from(base64, 'base64');
      const decipher = createDecipheriv(
        'aes-256-gcm',
        derive(key).subarray(0, 32),
        bytes.subarray(0, 12),
      );
      decipher.setAAD(
        Buffer.from(
          JSON.stringify(['shop', ['secureStorageEncrypted', 'user', USER, null, []], 'token']),
        ),
      );
      decipher.setAuthTag(bytes.subarray(-16));
      const plaintext = Buffer.concat([decipher.update(bytes.subarray(12, -16)), decipher.final()]);

      expect(JSON.parse(plaintext.toString())).toEqual({ jwt: 'top secret' });
      expect(id).toBe(derive(key).subarray(32).toString('base64'));
    },
  );

  it('has a nonce of its own', async () => {
    const { seed, disk } = browserProfile();
    for (const visit of [0, 1]) {
      await seed((store) => {
        for (let n = 0; n < 300; n++) store.setData('user', `${visit}:${n}`, 'same', encrypted);
      });
    }
    const nonces = [...disk().matchAll(new RegExp(SEALED, 'g'))].map((match) =>
      match[2].slice(0, 16),
    );

    expect(new Set(nonces).size).toBe(600);
  });

  it('is all that any storage or log is ever given', async () => {
    const { open, device, advance, log } = browserProfile();
    const written = [];
    device.onStorageCall = ({ name, text }) => void written.push(name, text);
    const early = open();
    early.store.setData('user', 'a', { hush: 'top secret' }, encrypted);
    early.store.setData('user', 'b', 'top secret', { ...encrypted, dataPath: 'hush' });
    early.close();
    const { store } = open();
    await advance(5000);
    store.updateData('user', 'b', (b) => ({ ...b, more: 1 }), encrypted);
    store.importData('user', { c: { data: 'top secret' } }, encrypted);
    store.deleteData('user', 'a', encrypted);
    await store.rotateEncryptionKey('next key');
    await advance(60_000);
    expect(store.getData('user', 'b', encrypted)).toEqual({ hush: 'top secret', more: 1 });

    const everything = written.join() + log.text();
    const keys = [KEY, 'next key'].flatMap((key) => [
      Buffer.from(key),
      derive(key).subarray(0, 30),
    ]);
    expect(everything).toMatch(/"spill"[^]*~sealed/);
    expect(everything).not.toMatch(/top secret|hush/);
    for (const key of keys)
      for (const form of ['utf8', 'hex', 'base64'])
        expect(everything).not.toContain(key.toString(form));
  });

  it.each(['nonce', 'ciphertext', 'tag'])(
    'with a changed byte in its %s stays shut, and stays',
    async (part) => {
      const { visit, device, log, advance, disk } = await withToken();
      tamper(device.indexedDB, '~sealed', (text) =>
        text.replace(SEALED, (_, id, base64) => {
          const bytes = Buffer.from(base64, 'base64');
          bytes[{ nonce: 0, ciphertext: 14, tag: bytes.length - 1 }[part]] ^= 1;
          return `~sealed:${id}:${bytes.toString('base64')}`;
        }),
      );
      const [changed] = SEALED.exec(disk());
      const { store } = await visit();

      expect(store.getData('user', 'token', encrypted)).toBeUndefined();
      await advance(60_000);
      expect(log.entries).toMatchObject([{ level: 'error', code: 'damaged' }]);
      expect(disk()).toContain(changed);
    },
  );

  it.each([
    ['key', '"token"', '"other"', ['user', 'other'], {}],
    ['user', `"${USER}"`, `"${OTHER}"`, ['user', 'token'], { user: OTHER }],
    [
      'boundary',
      `"user","${USER}",null`,
      `"subject","${USER}","${SUBJECT}"`,
      ['subject', 'token'],
      {},
    ],
    ['store', '"context-store"', '"other"', ['user', 'token'], { name: 'other' }],
  ])('does not open under another %s', async (_, from, to, [boundary, key], options) => {
    const { saved, device, log } = await withToken();
    for (const [name, text] of [...device.indexedDB]) {
      device.indexedDB.delete(name);
      device.indexedDB.set(name.replace(from, to), text.replace(from, to));
    }

    expect(await saved(boundary, key, encrypted, options)).toBeUndefined();
    expect(log.codes()).toEqual(['damaged']);
  });

  it('cannot be swapped for plain text', async () => {
    const { saved, device, log } = await withToken();
    tamper(device.indexedDB, '~sealed', (text) => text.replace(SEALED, '{"jwt":"forged"}'));

    expect(await saved('user', 'token', encrypted)).toBeUndefined();
    expect(log.codes()).toEqual(['damaged']);
  });
});

describe('without the right key', () => {
  it('reads give undefined and writes false, each with a warning', async () => {
    const { visit, log, disk } = await withToken();
    const { store } = await visit({ key: null });

    expect(store.isEncryptionKeySet).toBe(false);
    expect(store.getData('user', 'token', encrypted)).toBeUndefined();
    expect(store.setData('user', 'token', 'in the clear', encrypted)).toBe(false);
    expect(store.updateData('user', 'new', () => 'in the clear', encrypted)).toBe(false);
    await store.flush();
    expect(log.entries).toMatchObject(Array(3).fill({ level: 'warn', code: 'no-key' }));
    expect(log.text()).toContain('setEncryptionKey');
    expect(disk()).not.toContain('in the clear');
  });

  it('a path write or an update is refused, and a whole value replaces the entry', async () => {
    const { visit, saved } = await withToken();
    const { store } = await visit({ key: 'wrong' });

    expect(store.setData('user', 'token', 1, { ...encrypted, dataPath: 'x' })).toBe(false);
    expect(store.deleteData('user', 'token', { ...encrypted, dataPath: 'jwt' })).toBe(false);
    expect(store.updateData('user', 'token', () => 1, encrypted)).toBe(false);
    expect(await saved('user', 'token', encrypted)).toEqual({ jwt: 'top secret' });
    expect(store.setData('user', 'token', 'whole', encrypted)).toBe(true);
    expect(store.getData('user', 'token', encrypted)).toBe('whole');
  });

  it.each([
    ['path write', (store) => store.setData('user', 'token', 1, { ...encrypted, dataPath: 'x' })],
    ['update', (store) => store.updateData('user', 'token', () => 1, encrypted)],
  ])('a %s made before loading does not destroy the entry', async (_, write) => {
    const { open, saved, advance } = await withToken();
    const tab = open({ key: 'wrong' });
    write(tab.store);
    await advance(60_000);
    tab.close();

    expect(await saved('user', 'token', encrypted)).toEqual({ jwt: 'top secret' });
  });
});
