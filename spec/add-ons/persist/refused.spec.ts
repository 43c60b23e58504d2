/** @jest-environment node */
import { z } from 'zod';
import { browserProfile } from '../../support/stores';
import { cartIn, initial, savedCart } from './support';

const schema = z.looseObject({ note: z.string().regex(/^$|@.+/) });

async function twoCarts() {
  const profile = browserProfile();
  const options = { entries: { user: { cart: { schema } } } };
  const [here, there] = [await profile.visit(options), await profile.visit(options)];
  const [mine, theirs] = [cartIn(here.store), cartIn(there.store)];
  mine.change({ items: ['tea'] });
  await profile.advance(1000);
  return { ...profile, store: here.store, mine, theirs };
}

describe('a change that the schema refuses', () => {
  it("stays in the host through another tab's edits, and is saved once it passes", async () => {
    const { mine, theirs, store, advance } = await twoCarts();
    for (const note of ['a', 'ada', 'ada@']) {
      mine.change({ note });
      theirs.change({ items: [note] });
      await advance(1000);
      theirs.change({ address: { city: note, zip: '' } });
      await advance(1000);
      expect(mine.state).toMatchObject({ note, items: [note], address: { city: note } });
      expect(theirs.state.note).toBe('');
    }
    mine.change({ note: 'ada@bank' });
    await advance(1000);

    const fields = { note: 'ada@bank', items: ['ada@'], address: { city: 'ada@', zip: '' } };
    expect(store.getData('user', 'cart')).toEqual(savedCart(fields));
    expect(theirs.state).toMatchObject(fields);
  });

  it('counts no longer once it has been saved', async () => {
    const { mine, theirs, advance } = await twoCarts();
    mine.change({ note: 'ada' });
    mine.change({ note: 'ada@bank' });
    await advance(1000);
    theirs.change({ note: 'bo@bank' });
    await advance(1000);

    expect([mine.state.note, theirs.state.note]).toEqual(['bo@bank', 'bo@bank']);
  });

  it('is not carried to the next user', async () => {
    const { mine, store } = await twoCarts();
    mine.change({ note: 'ada' });
    store.activeUser = 'next';

    expect([mine.state, store.getData('user', 'cart')]).toEqual([initial, undefined]);
  });
});
