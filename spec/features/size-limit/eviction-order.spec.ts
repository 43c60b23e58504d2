/** @jest-environment node */
// In a Web Storage, an eviction is saved after the write that needs the room, within the same call.
import { browserProfile, throwing } from '../../support/stores';

describe.each(['localStorage', 'sessionStorage'])('an eviction from %s', (storage) => {
  const at = { storage };
  const large = 'x'.repeat(60);

  /** A tab in which a write of `new` evicts `old`. */
  async function full() {
    const profile = browserProfile();
    const tab = await profile.visit({ maxSize: 100, onFull: 'evict' });
    const { store } = tab;
    store.setData('user', 'old', large, at);
    return {
      ...profile,
      tab,
      store,
      write: () => store.setData('user', 'new', large, at),
      onEvict: (work) => store.events$.subscribe((event) => event.cause === 'evict' && work()),
      async keysAfterCrash() {
        tab.crash();
        return (await profile.reload(tab)).store.findKeys('user', '', at).sort();
      },
    };
  }

  it('is saved when the call returns', async () => {
    const { write, keysAfterCrash } = await full();
    write();

    expect(await keysAfterCrash()).toEqual(['new']);
  });

  it('costs no value if the page crashes before the write is saved', async () => {
    const { write, keysAfterCrash, inject, tab } = await full();
    const mend = inject(storage, ['set'], ({ name }) => {
      if (!name.includes('new')) return;
      tab.crash();
      throwing('Crash')();
    });
    write();
    mend();

    expect(await keysAfterCrash()).toEqual(['old']);
  });

  it('goes first if the browser has no room for the write', async () => {
    const { write, keysAfterCrash, inject, store } = await full();
    let isFull = true;
    inject(storage, ['set', 'remove'], ({ name }) => {
      if (name.includes('old')) isFull = false;
      else if (isFull && name.includes('new')) throwing('QuotaExceededError')();
    });
    const statuses = [];
    store.status$.subscribe((status) => statuses.push(status));
    write();

    expect([statuses, await keysAfterCrash()]).toEqual([['saved'], ['new']]);
  });

  it("counts for a subscriber's flush", async () => {
    const { write, inject, store } = await full();
    inject(storage, ['set', 'remove'], ({ name }) => name.includes('old') && throwing('Error')());
    let flushed;
    store.events$.subscribe(({ type }) => type === 'capacity' && (flushed ??= store.flush()));
    write();

    expect(await flushed).toBe(false);
  });

  it('spares the default that a subscriber puts in its place', async () => {
    const { write, keysAfterCrash, onEvict, store } = await full();
    onEvict(() => store.setDefaults('user', { old: 1 }, at));
    write();

    expect(await keysAfterCrash()).toEqual(['new', 'old']);
  });

  it('is saved though a subscriber destroys the store', async () => {
    const { write, keysAfterCrash, onEvict, store } = await full();
    onEvict(() => store.destroy());
    write();

    expect(await keysAfterCrash()).toEqual(['new']);
  });

  it('leaves no trace of a user whom a subscriber erases', async () => {
    const { write, onEvict, store, disk, device } = await full();
    onEvict(() => store.eraseUser());
    write();
    await device.settle();

    expect(disk()).not.toMatch(/old|new/);
  });
});
