/** @jest-environment node */
import { runScript, SCRIPT_TIMEOUT } from '../../support/run-script';

describe('the heap', () => {
  it(
    'holds no plaintext after a revocation, and no value of an erased user',
    async () => {
      // The secrets are spelled out only while in use, so any copy in a snapshot is the store's.
      const script = `
      const secret = (name) => [...name].reverse().join('').toUpperCase();
      async function held(name) {
        const chunks = [];
        for await (const chunk of require('node:v8').getHeapSnapshot()) chunks.push(chunk);
        const upper = Buffer.from(name).reverse().map((code) => code - 32);
        return Buffer.concat(chunks).includes(upper);
      }
      const store = lib.ContextStore.create();
      store.activeUser = 'u-1';
      store.setEncryptionKey('key');
      store.events$.subscribe();
      function use(name, storage) {
        store.select('user', 'a', { storage }).subscribe();
        store.select('user', 'a', 'token', { storage }).subscribe();
        store.addListener(storage, 'user', 'a', () => {}, { storage });
        store.setData('user', 'a', { token: secret(name) }, { storage, ttl: '1h' });
        store.setData('user', 'a', 1, { storage, dataPath: 'n' });
        store.getData('user', 'a', { storage });
        const items = lib.collection(store, 'user', 'items', { storage });
        items.add({ token: secret(name) });
        items.list$.subscribe().unsubscribe();
        (globalThis.kept ??= []).push(items);
      }
      use('sealedtokenvalue', 'secureStorageEncrypted');
      use('plaintokenvalue', 'secureStorage');
      const before = [await held('sealedtokenvalue'), await held('plaintokenvalue')];
      store.revokeEncryptionKey();
      const revoked = await held('sealedtokenvalue');
      await store.eraseUser();
      // The engine keeps the last text that a regular expression saw.
      /./.test('other');
      print({ before, revoked, erased: await held('plaintokenvalue'), user: store.activeUser });`;

      expect(await runScript(script)).toEqual({
        before: [true, true],
        revoked: false,
        erased: false,
        user: null,
      });
    },
    SCRIPT_TIMEOUT,
  );
});
