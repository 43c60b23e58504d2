/** @jest-environment node */
import { config } from 'rxjs';
import { gate, record } from '../../support/record';
import { OTHER, signedInStore } from '../../support/stores';

describe('delivery', () => {
  it('starts only when a batch has been applied whole', () => {
    const { store } = signedInStore();
    const reads = [];
    store.select('user', 'a').subscribe((a) => reads.push([a, store.getData('device', 'b')]));
    store.batchSet([
      { boundary: 'user', key: 'a', value: 1 },
      { boundary: 'device', key: 'b', value: 1 },
    ]);

    expect(reads).toEqual([
      [undefined, undefined],
      [1, 1],
    ]);
  });

  it("puts a subscriber's write after the current round, though it is readable at once", () => {
    const { store } = signedInStore({ initial: { user: { n: 0 } } });
    const order = [];
    store.select('user', 'n').subscribe((n) => {
      if (n === 1) store.setData('user', 'n', 2);
      order.push(`first ${n} reads ${store.getData('user', 'n')}`);
    });
    store.select('user', 'n').subscribe((n) => order.push(`second ${n}`));
    store.setData('user', 'n', 1);

    expect(order.slice(2)).toEqual(['first 1 reads 2', 'second 1', 'first 2 reads 2', 'second 2']);
  });

  it('takes a long chain of writes by subscribers without growing the stack', () => {
    const { store } = signedInStore({ initial: { user: { n: 0 } } });
    store.select('user', 'n').subscribe((n) => n < 10_000 && store.setData('user', 'n', n + 1));

    expect(store.getData('user', 'n')).toBe(10_000);
  });

  it("gives a subscriber that joins after an account switch none of the last user's values", () => {
    const { store } = signedInStore();
    let late;
    store.observeData('user', 'trigger').subscribe(() => {
      if (late) return;
      store.setData('user', 'k', 'private');
      store.activeUser = OTHER;
      late = record(store.select('user', 'k'));
    });
    record(store.select('user', 'k'));
    store.setData('user', 'trigger', 1);

    expect(late).toEqual([undefined]);
  });

  it("gives nobody the last user's value once an earlier subscriber has switched", () => {
    const { store } = signedInStore();
    store.select('user', 'a').subscribe((value) => value && (store.activeUser = OTHER));
    store.select('user', 'a').subscribe((value) => value && store.setData('user', 'copy', value));

    store.setData('user', 'a', 'private');

    expect([store.activeUser, store.getData('user', 'copy')]).toEqual([OTHER, undefined]);
  });

  it('goes on past a subscriber that throws', async () => {
    const { store } = signedInStore();
    const unhandled = gate();
    config.onUnhandledError = unhandled.open;
    store.observeData('user', 'k').subscribe(() => {
      throw new Error('Broken view');
    });
    const seen = record(store.select('user', 'k'));

    expect(store.setData('user', 'k', 1)).toBe(true);
    expect(seen).toEqual([undefined, 1]);
    expect(await unhandled.opened).toEqual(new Error('Broken view'));
    config.onUnhandledError = null;
  });
});
