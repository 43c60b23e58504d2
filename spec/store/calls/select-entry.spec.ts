import { record } from '../../support/record';
import { browserProfile, encrypted, KEY, OTHER, signedInStore, USER } from '../../support/stores';

const owner = { user: USER, subject: null };

describe('selectEntry', () => {
  it('emits at once while loading, and then the saved value', async () => {
    const { seed, open } = browserProfile();
    await seed((store) => store.setData('user', 'a', { n: 1 }));
    const { store } = open();
    const seen = record(store.selectEntry('user', 'a'));
    await store.ready();

    expect(seen).toEqual([
      { state: 'loading', value: undefined, owner, needsKey: false },
      { state: 'present', value: { n: 1 }, owner, needsKey: false },
    ]);
  });

  it('tells each change of owner, though neither has a value, and never gives the default', () => {
    const { store } = signedInStore({ entries: { user: { a: { default: 1 } } } });
    const seen = record<any>(store.selectEntry('user', 'a'));
    store.activeSubject = 'another';
    store.activeUser = OTHER;
    store.activeUser = null;

    expect(seen.map(({ owner, value }) => [owner?.user, value])).toEqual([
      [USER, undefined],
      [OTHER, undefined],
      [undefined, undefined],
    ]);
  });

  it('needs a key after a switch until one is set, and tells when the key is replaced', () => {
    const { store } = signedInStore();
    const seen = record<any>(store.selectEntry('user', 'a', encrypted));
    store.activeUser = OTHER;
    store.setEncryptionKey(KEY);
    store.setEncryptionKey('another');
    store.revokeEncryptionKey();

    expect(seen.map(({ needsKey }) => needsKey)).toEqual([false, true, false, false, true]);
  });
});

describe('forIdentity', () => {
  it('pins a namespace, and keeps a view as it is', () => {
    const { store } = signedInStore();
    const chat = store.namespace('chat');
    const view = chat.forIdentity();
    store.activeUser = OTHER;
    view.forIdentity().setData('user', 'draft', 'Hello');

    expect(chat.getData('user', 'draft')).toBeUndefined();
    expect(chat.forIdentity({ user: USER }).getData('user', 'draft')).toBe('Hello');
  });
});
