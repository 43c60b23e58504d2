/** @jest-environment node */
import { browserProfile } from '../../../support/stores';
import { DAY, MINUTE } from '../../../support/virtual-time';

describe('tombstones in localStorage', () => {
  it('are cut to the newest thousand once they are a day old', async () => {
    const { device, visit, reload, advance } = browserProfile();
    const count = () =>
      [...device.localStorage.keys()].filter((name) => /key \d/.test(name)).length;
    let tab = await visit({ defaultStorage: 'localStorage' });
    for (let n = 0; n < 1100; n++) {
      tab.store.deleteData('user', `key ${n}`);
      device.shiftClock(1);
    }

    const counts = [];
    for (const wait of [MINUTE, DAY]) {
      device.shiftClock(wait);
      tab = await reload(tab);
      await advance(MINUTE);
      counts.push(count());
    }

    expect(counts).toEqual([1100, 1000]);
  });
});
