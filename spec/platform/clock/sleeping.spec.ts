import { skip } from 'rxjs';
import { record } from '../../support/record';
import { browserProfile } from '../../support/stores';
import { HOUR, MINUTE } from '../../support/virtual-time';

describe.each(['without', 'with'])('%s a time server, a sleep that passes a ttl', (server) => {
  it.each([0, MINUTE])(
    'ends a value within ten seconds, if watched from %d ms on',
    async (wait) => {
      const { visit, device, advance, scheduler } = browserProfile();
      let slept = 0;
      const time = {
        timeServerUrls: ['/time'],
        onRequestServerTime: async () => new Date(scheduler.now() + slept),
      };
      const { store } = await visit(server === 'with' ? time : {});
      store.setData('user', 'token', 'abc', { ttl: '8h' });
      await advance(wait);
      const seen = record(store.select('user', 'token'));
      await advance(1000);
      device.shiftClock((slept = 9 * HOUR));
      await advance(10_000);

      expect(seen).toEqual(['abc', undefined]);
    },
  );

  it.each([
    ['events$', (store, hear) => store.events$.subscribe((e) => e.cause === 'expire' && hear())],
    ['addListener', (store, hear) => store.addListener('id', 'user', 'token', hear)],
    ['observeData', (store, hear) => store.observeData('user', 'token').subscribe(hear)],
    ['selectKeys', (store, hear) => store.selectKeys('user').pipe(skip(1)).subscribe(hear)],
  ])('is heard within ten seconds through %s alone', async (_, listen) => {
    const { visit, device, advance, scheduler } = browserProfile();
    let slept = 0;
    const time = {
      timeServerUrls: ['/time'],
      onRequestServerTime: async () => new Date(scheduler.now() + slept),
    };
    const { store } = await visit(server === 'with' ? time : {});
    store.setData('user', 'token', 'abc', { ttl: '8h' });
    await advance(MINUTE);
    const hear = jest.fn();
    listen(store, hear);
    await advance(1000);
    device.shiftClock((slept = 9 * HOUR));
    await advance(10_000);

    expect(hear).toHaveBeenCalledTimes(1);
  });
});
