import { browserProfile } from '../../support/stores';

const REMOVALS = {
  deleteData: (store) => store.deleteData('user', 'a'),
  clearData: (store) => store.clearData('user'),
};

describe.each(['hide', 'freeze'])('a default on a page that has to %s while loading', (leave) => {
  /** Another tab saves what the page has spilled, so the page's own load brings it back. */
  async function outcomeOf(write) {
    const { open, visit, device, saved, inject } = browserProfile();
    let load;
    const loading = new Promise((resolve) => (load = resolve));
    const mend = inject('indexedDB', 'all', () => loading);
    const tab = open();
    write(tab.store);
    tab[leave]();
    await device.settle();
    mend();
    await visit();
    load();
    tab.show();
    await device.settle();
    return [tab.store.getData('user', 'a'), await saved('user', 'a')];
  }

  it.each(Object.keys(REMOVALS))('stays removed by a later %s', async (call) => {
    const outcome = await outcomeOf((store) => {
      store.setDefaults('user', { a: 0 });
      REMOVALS[call](store);
    });

    expect(outcome).toEqual([undefined, undefined]);
  });

  it.each(Object.keys(REMOVALS))('fills the gap of an earlier %s', async (call) => {
    const outcome = await outcomeOf((store) => {
      REMOVALS[call](store);
      store.setDefaults('user', { a: 0 });
    });

    expect(outcome).toEqual([0, 0]);
  });

  it('fills a key in which a path delete found nothing', async () => {
    const outcome = await outcomeOf((store) => {
      store.deleteData('user', 'a', { dataPath: 'x' });
      store.setDefaults('user', { a: { x: 0 } });
    });

    expect(outcome).toEqual([{ x: 0 }, { x: 0 }]);
  });
});
