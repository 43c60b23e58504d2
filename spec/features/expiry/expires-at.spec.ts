/** @jest-environment node */
import { createTestStore } from 'rx-context-store/testing';
import { VirtualTimeScheduler } from 'rxjs';
import { signedInStore } from '../../support/stores';
import { HOUR, START } from '../../support/virtual-time';

describe('expiresAt', () => {
  const seconds = (START + HOUR) / 1000;

  it.each([seconds, new Date(seconds), 60, 3600, 900_000])(
    'in seconds is refused, and keeps the old value (%p)',
    (expiresAt) => {
      const { store, log } = signedInStore({ initial: { user: { token: 'old' } } });

      expect([
        store.setData('user', 'token', 'new', { expiresAt }),
        store.batchSet([{ boundary: 'user', key: 'token', value: 'new', expiresAt }]),
        store.setDefaults('user', { other: 1 }, { expiresAt }),
      ]).toEqual([false, false, false]);
      expect(store.getData('user', 'token')).toBe('old');
      expect(log.text()).toMatch(/seconds/);
    },
  );

  it.each([
    [new Date(1000), ['warn']],
    [new Date(0), []],
    [1, []],
    [0, []],
    [-1, []],
  ])('soon after the epoch is over, with a warning if it may be a lifetime (%p)', (at, levels) => {
    const { store, log } = signedInStore({ initial: { user: { token: 'old' } } });

    expect(store.setData('user', 'token', 'new', { expiresAt: at })).toBe(true);
    expect([store.hasData('user', 'token'), log.entries.map(({ level }) => level)]).toEqual([
      false,
      levels,
    ]);
  });

  it('takes a small time on a clock that starts at 0', () => {
    const scheduler = new VirtualTimeScheduler();
    const store = createTestStore({ scheduler });

    expect(store.setData('device', 'token', 'new', { expiresAt: 3600 })).toBe(true);
    expect(store.getRemainingTtl('device', 'token')).toBe(3600);
  });
});
