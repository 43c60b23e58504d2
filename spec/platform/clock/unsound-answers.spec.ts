import { of, Subject } from 'rxjs';
import { browserProfile } from '../../support/stores';
import { HOUR, SECOND, START } from '../../support/virtual-time';

const serving = (onRequestServerTime) => ({ timeServerUrls: ['/time'], onRequestServerTime });

describe('the time that a server gives', () => {
  it('is dropped if the page was blocked for longer than the timeout', async () => {
    const { visit, scheduler } = browserProfile();
    const answer$ = new Subject<Date>();
    const { store } = await visit(serving(() => answer$));
    const time = store.getServerTime();
    // No timer fires while `confirm()` is open.
    scheduler.frame += 14 * SECOND;
    answer$.next(new Date(START));

    expect((await time).getTime()).toBe(START + 14 * SECOND);
  });

  it.each([
    ['seconds', START / 1000],
    ['microseconds', START * 1000],
  ])('is refused if it was made from %s', async (_, number) => {
    const { seed, advance, visit, log } = browserProfile();
    await seed((store) => store.setData('user', 'token', 'old', { ttl: '1m' }));
    await seed((store) => store.setData('user', 'draft', 'kept', { ttl: '1d' }));
    await advance(HOUR);
    const { store } = await visit(serving(() => of(new Date(number))));

    expect((await store.getServerTime()).getTime()).toBe(START + HOUR);
    expect(store.findKeys('user')).toEqual(['draft']);
    expect(log.text()).toMatch(/onRequestServerTime.*milliseconds, not seconds/);
  });

  it('is forgotten if an earlier release saved one in seconds', async () => {
    const { seed, visit, device, timeServer } = browserProfile();
    await seed((store) => store.getServerTime(), timeServer().options);
    const name = [...device.localStorage.keys()].find((name) => name.includes('"clock"'));
    const latest = START / 1000;
    device.localStorage.set(name, JSON.stringify({ offset: latest - START, latest }));

    const { store } = await visit(serving(() => of(null)));
    expect((await store.getServerTime()).getTime()).toBe(START);
  });
});
