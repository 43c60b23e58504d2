/** @jest-environment node */
import { browserProfile } from '../../support/stores';
import { HOUR, MINUTE } from '../../support/virtual-time';

const city = { dataPath: 'city', ttl: HOUR };

async function withForm(options = {}) {
  const profile = browserProfile();
  await profile.seed((store) => store.setData('user', 'form', { zip: '0150' }, { ttl: HOUR }));
  const other = await profile.visit(options);
  other.store.getData('user', 'form');
  await profile.advance(59 * MINUTE);
  return { ...profile, other };
}

describe('a value whose lifetime a closed tab has renewed by an edit', () => {
  it('outlives the old expiry in a tab that was frozen meanwhile', async () => {
    const { other, seed, saved, scheduler, advance } = await withForm();
    other.freeze();
    await seed((store) => store.setData('user', 'form', 'Oslo', city));
    scheduler.frame += 2 * MINUTE;
    other.show();
    await advance(5 * MINUTE);

    const form = { zip: '0150', city: 'Oslo' };
    expect([other.store.getData('user', 'form'), await saved('user', 'form')]).toEqual([
      form,
      form,
    ]);
  });

  it('keeps its fields when the frozen tab edits it as it wakes', async () => {
    const { other, seed, saved, scheduler, advance } = await withForm();
    other.freeze();
    await seed((store) => store.setData('user', 'form', 'Oslo', city));
    scheduler.frame += 2 * MINUTE;
    other.show();
    other.store.setData('user', 'form', 'Ada', { dataPath: 'name' });
    await advance(5 * MINUTE);

    expect(await saved('user', 'form')).toEqual({ zip: '0150', city: 'Oslo', name: 'Ada' });
  });

  it('outlives it beside a tab with sync: false', async () => {
    const { other, seed, saved, advance } = await withForm({ sync: false });
    await seed((store) => store.setData('user', 'form', 'Oslo', city));
    await advance(5 * MINUTE);

    expect(other.store.getData('user', 'form')).toBeUndefined();
    expect(await saved('user', 'form')).toEqual({ zip: '0150', city: 'Oslo' });
  });
});

describe('a watched value that expires in a hidden tab', () => {
  it('is told gone once, and leaves the disk', async () => {
    const { other, advance, disk } = await withForm();
    const seen = [];
    other.store.select('user', 'form').subscribe((form) => seen.push(form));
    other.hide();
    await advance(5 * MINUTE);

    expect(seen).toEqual([{ zip: '0150' }, undefined]);
    expect(disk()).not.toContain('0150');
  });
});

describe('a tab with sync: false', () => {
  it('still removes an expired value from the disk', async () => {
    const { advance, disk } = await withForm({ sync: false });
    await advance(5 * MINUTE);

    expect(disk()).not.toContain('0150');
  });

  it('saves its whole value if it has edited one that another tab had removed as expired', async () => {
    const { other, seed, saved, advance } = await withForm({ sync: false });
    await seed((store) => store.cleanup({ force: true }));
    other.store.setData('user', 'form', 'Oslo', city);
    await advance(2000);

    expect(await saved('user', 'form')).toEqual({ zip: '0150', city: 'Oslo' });
  });

  it.each([
    ['deleted', (store) => store.deleteData('user', 'form')],
    ['cleared', (store) => store.clearData('user')],
  ])('reports a conflict if it has edited one that another tab had %s', async (_, remove) => {
    const { other, seed, log, advance } = await withForm({ sync: false });
    await seed(remove);
    other.store.setData('user', 'form', 'Oslo', city);
    await advance(2000);

    expect([other.store.getData('user', 'form'), log.codes()]).toEqual([undefined, ['conflict']]);
  });
});
