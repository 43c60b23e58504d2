import { useCollection, useData } from 'rx-context-store/react';
import { mount, readyStore, run, warnings } from './support';

describe('an unknown option', () => {
  it('of useData is named once, on mounting, with the nearest known one', async () => {
    const store = await readyStore();
    const { result } = mount(store, () => useData('device', 'a', { defaultValue: 1 } as any));
    const told = [expect.stringMatching(/"defaultValue".*"default"/)];
    expect(warnings).toEqual(told);

    run(() => result.current[1](2));
    expect([result.current[0], warnings]).toEqual([2, told]);
  });

  it('that would narrow the remove of useData refuses it', async () => {
    const store = await readyStore();
    store.setData('device', 'address', { city: 'Oslo', zip: '0150' });
    const { result } = mount(store, () => useData('device', 'address', { path: 'city' } as any));

    expect(result.current[2].remove()).toBe(false);
    expect(store.getData('device', 'address')).toEqual({ city: 'Oslo', zip: '0150' });
  });

  it('of useCollection saves nothing in another storage than was meant', async () => {
    const store = await readyStore();
    const options: any = { storge: 'secureStorageEncrypted' };
    const { result } = mount(store, () => useCollection('device', 'cards', options));

    expect([result.current[1].add({ number: '4711' }), result.current[0]]).toEqual([undefined, []]);
    expect(warnings).toEqual([expect.stringMatching(/"storge".*"storage"/)]);
  });
});
