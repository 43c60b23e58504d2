import { z } from 'zod';
import { collect, SEALED, setUp } from './support';

const declaring = (fields = {}) => ({ user: { count: { schema: z.number(), ...fields } } });

/** Opens a store on saved data that fails its schema. */
async function withInvalid(options) {
  const { visit, open, settle } = setUp();
  await visit((store) => store.setData('user', 'count', 'many'));
  const saved = async () => {
    await settle();
    return visit((store) => store.getData('user', 'count'));
  };
  return { ...(await open({ entries: declaring(), ...options })), saved };
}

describe('saved data that fails its schema', () => {
  it('is hidden behind the default, kept, and reported once', async () => {
    const { store, codes, saved } = await withInvalid({ entries: declaring({ default: 0 }) });

    expect(store.getData('user', 'count')).toBe(0);
    expect(collect(store.select('user', 'count'))).toEqual([0]);
    expect(store.hasData('user', 'count')).toBe(false);
    expect(store.getEntryInfo('user', 'count').state).toBe('unreadable');
    expect(codes).toEqual(['validation-failed']);
    expect(await saved()).toBe('many');
  });

  it('gives way to a whole value, but not to an update or a default', async () => {
    const { store, saved } = await withInvalid({});

    expect(store.updateData('user', 'count', () => 1)).toBe(false);
    store.setDefaults('user', { count: 2 });
    expect(await saved()).toBe('many');
    expect(store.setData('user', 'count', 3)).toBe(true);
    expect(await saved()).toBe(3);
  });

  it.each([
    ['store', { onInvalid: 'clear' }, {}],
    ['entry', { onInvalid: 'throw', entries: declaring({ onInvalid: 'clear' }) }, {}],
    ['call', { entries: declaring({ onInvalid: 'throw' }) }, { onInvalid: 'clear' }],
  ])("is deleted when the %s asks for 'clear'", async (_, options, callOptions) => {
    const { store, saved } = await withInvalid(options);

    expect(store.getData('user', 'count', callOptions)).toBeUndefined();
    expect(await saved()).toBeUndefined();
  });

  it("throws from getData each time with 'throw', and from nothing else", async () => {
    const { store, saved } = await withInvalid({ onInvalid: 'throw' });
    const error = expect.objectContaining({ name: 'StoreError', code: 'validation-failed' });

    expect(() => store.getData('user', 'count')).toThrow(error);
    expect(() => store.getData('user', 'count')).toThrow(error);
    expect(collect(store.select('user', 'count'))).toEqual([undefined]);
    expect(store.batchGet([{ boundary: 'user', key: 'count' }])[0].value).toBeUndefined();
    expect(store.getDataMetadata('user', 'count')).toBeUndefined();
    expect(store.setData('user', 'count', 'more')).toBe(false);
    expect(await saved()).toBe('many');
  });

  it("goes to the call's onValidationError in place of the store's", async () => {
    const [ofStore, ofCall] = [jest.fn(), jest.fn()];
    const { store } = await withInvalid({ onValidationError: ofStore });
    store.getData('user', 'count', { onValidationError: ofCall });
    store.setData('user', 'count', 'more', { onValidationError: ofCall });

    expect(ofCall.mock.calls.map(([, , value]) => value)).toEqual(['many', 'more']);
    expect(ofStore).not.toHaveBeenCalled();
  });

  it('costs nothing more when onValidationError throws', async () => {
    const onValidationError = () => {
      throw new Error('broken');
    };
    const { store, saved } = await withInvalid({ onValidationError });

    expect(store.getData('user', 'count')).toBeUndefined();
    expect(store.setData('user', 'count', 'more')).toBe(false);
    expect(await saved()).toBe('many');
  });
});

describe("onInvalid: 'clear'", () => {
  it.each([null, 'wrong'])('spares a sealed value when the key is %s', async (key) => {
    const { visit } = setUp();
    const options = { entries: declaring(SEALED), onInvalid: 'clear' };
    const read = (store) => store.getData('user', 'count');
    await visit((store) => store.setData('user', 'count', 1), options);

    expect(await visit(read, { ...options, key })).toBeUndefined();
    expect(await visit(read, options)).toBe(1);
  });

  it('spares a valid value that another tab has written meanwhile', async () => {
    const { visit, open, settle } = setUp();
    await visit((store) => store.setData('user', 'count', 'many'));
    const stale = await open({ entries: declaring(), onInvalid: 'clear', sync: false });
    await visit((store) => store.setData('user', 'count', 5));

    expect(stale.store.getData('user', 'count')).toBeUndefined();
    await settle();
    expect(await visit((store) => store.getData('user', 'count'))).toBe(5);
  });
});
