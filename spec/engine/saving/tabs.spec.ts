/** @jest-environment node */
import { record } from '../../support/record';
import { browserProfile, OTHER, SHARED, USER } from '../../support/stores';
import { DAY, MINUTE } from '../../support/virtual-time';

describe.each(SHARED)('two tabs on %s', (storage) => {
  const options = { storage };

  it.each([true, false])('follow each other (BroadcastChannel: %p)', async (broadcastChannel) => {
    const { visit, advance } = browserProfile({ broadcastChannel });
    const [a, b] = [await visit(), await visit()];
    const seen = record(b.store.select('user', 'k', 'n', options));
    const steps = [
      () => a.store.setData('user', 'k', { n: 1 }, options),
      () => b.store.updateData('user', 'k', ({ n }) => ({ n: n + 1 }), options),
      () => a.store.updateData('user', 'k', ({ n }) => ({ n: n + 1 }), options),
      () => a.store.deleteData('user', 'k', options),
    ];
    for (const step of steps) {
      step();
      await advance(1000);
    }

    expect(seen).toEqual([undefined, 1, 2, 3, undefined]);
  });

  it('agree on the later write when neither hears of the other', async () => {
    const { visit, advance, device, saved } = browserProfile();
    device.onMessage = () => undefined;
    const tabs = [await visit(), await visit()];
    for (const [index, { store }] of tabs.entries()) {
      store.setData('user', 'shared', index, options);
      store.setData('user', `own ${index}`, index, options);
      await advance(1);
    }
    for (const tab of tabs) tab.show();
    await advance(MINUTE);

    for (const { store } of tabs) {
      expect(
        ['shared', 'own 0', 'own 1'].map((key) => store.getData('user', key, options)),
      ).toEqual([1, 0, 1]);
    }
    expect(await saved('user', 'shared', options)).toBe(1);
  });

  it('catch up after a freeze, and save nothing stale', async () => {
    const { visit, advance, saved } = browserProfile();
    const [awake, frozen] = [await visit(), await visit()];
    frozen.store.setData('user', 'changed', 'stale', options);
    frozen.store.setData('user', 'deleted', 'stale', options);
    frozen.freeze();
    await advance(1000);
    awake.store.setData('user', 'changed', 'fresh', options);
    awake.store.deleteData('user', 'deleted', options);
    await advance(DAY);
    frozen.show();
    await advance(MINUTE);

    expect(Object.keys(frozen.store.exportData('user', options))).toEqual(['changed']);
    expect(frozen.store.getData('user', 'changed', options)).toBe('fresh');
    expect([
      await saved('user', 'changed', options),
      await saved('user', 'deleted', options),
    ]).toEqual(['fresh', undefined]);
  });

  it('hear of a write whose tab closed at once', async () => {
    const { visit, advance } = browserProfile();
    const [closing, staying] = [await visit(), await visit()];
    closing.store.setData('user', 'k', 1, options);
    closing.close();
    await advance(1000);

    expect(staying.store.getData('user', 'k', options)).toBe(1);
  });

  it('get no live updates with sync off, and still lose nothing', async () => {
    const { visit, advance, saved } = browserProfile();
    const [a, b] = [await visit({ sync: false }), await visit({ sync: false })];
    const seen = record(b.store.select('user', 'from a', options));
    a.store.setData('user', 'from a', 1, options);
    await advance(MINUTE);
    b.store.setData('user', 'from b', 2, options);
    b.store.deleteData('user', 'something', options);
    await advance(MINUTE);

    expect(seen).toEqual([undefined]);
    expect([
      await saved('user', 'from a', options),
      await saved('user', 'from b', options),
    ]).toEqual([1, 2]);
  });

  it('never save what they merely received', async () => {
    const { visit, advance, device } = browserProfile();
    const [writer, reader] = [await visit(), await visit()];
    const savers = new Set();
    device.onStorageCall = ({ tab, text }) => void (text?.includes('"k"') && savers.add(tab));
    const seen = record(reader.store.select('user', 'k', options));
    writer.store.setData('user', 'k', 1, options);
    await advance(MINUTE);

    expect(seen).toEqual([undefined, 1]);
    expect([savers.has(writer), savers.has(reader)]).toEqual([true, false]);
  });

  it('let the later write win though the clock was set back and no message came', async () => {
    const { visit, advance, device, saved } = browserProfile();
    device.onMessage = () => undefined;
    const [a, b] = [await visit(), await visit()];
    a.store.setData('user', 'k', 'earlier', options);
    await advance(1);
    device.shiftClock(-DAY);
    b.store.setData('user', 'k', 'later', options);
    await advance(MINUTE);

    expect(await saved('user', 'k', options)).toBe('later');
  });

  it("end another tab's value on time, also for a user who signs in later", async () => {
    const { visit, advance } = browserProfile();
    const [writer, reader] = [await visit(), await visit({ user: OTHER })];
    const seen = record(reader.store.select('user', 'k', options));
    writer.store.setData('user', 'k', 1, { storage, ttl: 5000 });
    await advance(1000);
    writer.close();
    reader.store.activeUser = USER;
    await advance(3999);
    expect(seen).toEqual([undefined, 1]);

    await advance(1);
    expect(seen).toEqual([undefined, 1, undefined]);
  });

  it('do not bring back a cleared key through a write to another', async () => {
    const { seed, visit, advance, device } = browserProfile();
    await seed((store) => store.setData('user', 'old', 1, options));
    const [clearing, stale] = [await visit(), await visit()];
    device.onMessage = () => undefined;
    clearing.store.clearData('user', options);
    await advance(MINUTE);
    stale.store.setData('user', 'new', 1, options);
    stale.store.deleteData('user', 'something', options);
    await advance(MINUTE);

    expect((await visit()).store.findKeys('user', '', options)).toEqual(['new']);
  });
});
