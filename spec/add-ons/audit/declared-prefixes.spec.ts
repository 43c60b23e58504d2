/** @jest-environment node */
import { cached, invalidate, inventory, persist } from 'rx-context-store';
import { files } from 'rx-context-store/files';
import { Subject } from 'rxjs';
import { record } from '../../support/record';
import { encrypted, signedInStore } from '../../support/stores';
import { HOUR, iso } from '../../support/virtual-time';

const sealed = { prefix: true, ...encrypted, ttl: '1h' };
const user = { 'draft:': sealed, 'page:': sealed, 'scan:': sealed, logo: {} };
const strictStore = () => signedInStore({ strict: true, entries: { user } });
const file = new Blob(['%PDF']);

describe('in a strict store with prefixes', () => {
  it('a saved state, a cached page and a file each follow their declaration', async () => {
    const { store, log } = strictStore();
    const state$ = new Subject();
    persist(store, 'user', 'draft:1', { state$, restore: () => undefined, initial: { text: '' } });
    state$.next({ text: 'typed' });
    await cached(store, 'user', 'page:2', async () => 'rows').get();
    await files(store, 'user').put('scan:3', file);

    const declared = { isDeclared: true, isSealed: true, expiry: iso(HOUR) };
    expect(await inventory(store)).toMatchObject(
      ['draft:1', 'page:2', 'scan:3'].map((key) => ({ key, ...declared })),
    );
    expect(log.entries).toEqual([]);
  });

  it('files refuses an undeclared key', async () => {
    const { store, log } = strictStore();
    expect(await files(store, 'user').put('photo:1', file)).toBe(false);
    expect([log.codes(), await inventory(store)]).toEqual([['undeclared-key'], []]);
  });

  it('files lists all its storages, and never a part of the last user’s', async () => {
    const { store } = strictStore();
    const { put, get, list$ } = files(store, 'user');
    await put('scan:1', file);
    await put('logo', file);
    expect(await (await get('scan:1')).text()).toBe('%PDF');
    const lists = record(list$);
    store.activeUser = 'another';

    expect(lists.map((list) => list.map(({ key }) => key))).toEqual([['logo', 'scan:1'], []]);
  });

  it('invalidate takes what a declared key can start with, and reports anything else', () => {
    const { store, log } = strictStore();
    const prefixes = ['', 'pa', 'page:', 'page:2', 'pages'];
    expect(prefixes.filter((prefix) => !invalidate(store, 'user', prefix))).toEqual(['pages']);
    expect(log.codes()).toEqual(['undeclared-key']);
  });
});
