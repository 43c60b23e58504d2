import { keyOf, MINUTE, SEALED, SECOND, sessionDevice, statusOf, tokenOf } from './support';

const NEXT = 'the next key';

describe('a rotation that could not be saved', () => {
  async function setUp() {
    const world = sessionDevice();
    const page = await world.signedIn();
    await world.advance(2 * SECOND);
    world.device.onStorageCall = ({ disk, method }) => {
      if (disk === 'indexedDB' && method === 'set') throw new DOMException('Lost', 'UnknownError');
    };
    const rotated = page.store.rotateEncryptionKey(NEXT);
    await world.advance(SECOND);
    expect([await rotated, tokenOf(page)]).toEqual([false, 'abc']);
    async function crash() {
      page.tab.crash();
      world.device.onStorageCall = undefined;
      return world.open();
    }
    return { ...world, page, crash };
  }

  it('leaves the old key good after a crash, until it is run again', async () => {
    const { crash, reload, server } = await setUp();
    const page = await crash();
    expect([statusOf(page), tokenOf(page)]).toEqual(['active', 'abc']);
    page.session.lock();
    expect([await page.session.unlock('wrong'), await page.session.unlock()]).toEqual([
      false,
      true,
    ]);

    server.answer = async () => NEXT;
    expect(await page.store.rotateEncryptionKey(NEXT)).toBe(true);
    page.session.lock();
    expect(await page.session.unlock(keyOf('ada'))).toBe(false);
    await page.session.unlock();
    expect(tokenOf(await reload(page))).toBe('abc');
  });

  it('can be run again from the old key where the server gives the new one', async () => {
    const { crash, reload, server } = await setUp();
    server.answer = async () => NEXT;
    const page = await crash();
    page.store.setEncryptionKey('for notes', { partialKey: 'note' });
    await page.store.rotateEncryptionKey('other notes', { partialKey: 'note' });

    page.store.setEncryptionKey(keyOf('ada'));
    expect(await page.store.rotateEncryptionKey(NEXT)).toBe(true);
    expect(tokenOf(await reload(page))).toBe('abc');
  });

  it('is not called finished from the new key, and finishes from a sign-in with the old', async () => {
    const { crash, reload, server } = await setUp();
    server.answer = async () => NEXT;
    const page = await crash();
    await page.session.signIn({ user: 'ada' });
    expect(await page.store.rotateEncryptionKey(NEXT)).toBe(false);

    await page.session.signIn({ user: 'ada', key: keyOf('ada') });
    expect(await page.store.rotateEncryptionKey(NEXT)).toBe(true);
    expect(tokenOf(await reload(page))).toBe('abc');
  });

  it('keeps the new key good when another tab unlocks with the old', async () => {
    const { page, open, advance, device } = await setUp();
    const other = await open();
    other.session.lock();
    expect(await other.session.unlock(keyOf('ada'))).toBe(true);

    device.onStorageCall = undefined;
    await advance(MINUTE);
    expect([await page.session.unlock(NEXT), tokenOf(page)]).toEqual([true, 'abc']);
  });
});

describe.each([
  ['from the server', {}],
  ['from unlock', { fetchKey: undefined }],
])('a tab that writes before it hears of a rotation, and gets the key %s,', (name, options) => {
  async function setUp() {
    const world = sessionDevice(options);
    const [late, other] = [await world.signedIn(), await world.open()];
    await other.session.unlock(keyOf('ada'));
    await world.advance(SECOND);
    world.server.answer = async () => NEXT;
    const held = [];
    world.device.onMessage = ({ deliver }) => held.push(deliver);
    expect(await other.store.rotateEncryptionKey(NEXT)).toBe(true);
    late.store.setData('user', 'token', 'late', SEALED);
    await world.advance(100);
    async function hear() {
      world.device.onMessage = undefined;
      for (const deliver of held) deliver();
      await world.advance(SECOND);
    }
    return { ...world, late, other, hear };
  }

  it.each([false, true])('re-seals its write (locked meanwhile: %p)', async (isLocked) => {
    const { late, other, hear, advance, reload, logs } = await setUp();
    const states = new Set();
    late.store.selectEntry('user', 'token', SEALED).subscribe(({ state }) => states.add(state));
    if (isLocked) other.session.lock();
    await hear();
    if (statusOf(late) !== 'active') await late.session.unlock(NEXT);
    await advance(SECOND);
    expect([tokenOf(late), ...states]).toEqual(['late', 'present', 'locked']);

    const page = await reload(other);
    await page.session.unlock(NEXT);
    expect([tokenOf(page), logs]).toEqual(['late', []]);
  });

  it("does not re-seal it with the next user's key", async () => {
    const { late, other, hear, advance, server } = await setUp();
    other.session.lock();
    await hear();
    await other.session.signIn({ user: 'bob', key: keyOf('bob') });
    await other.store.rotateEncryptionKey("bob's next");
    server.answer = async () => "bob's next";
    await advance();

    expect(await late.session.unlock("bob's next")).toBe(true);
    expect(late.store.forIdentity({ user: 'ada' }).getData('user', 'token', SEALED)).toBe(
      undefined,
    );
  });
});

it('re-seals nothing when another tab signs in with a mistaken key', async () => {
  const { signedIn, open, advance, server } = sessionDevice();
  const [here, there] = [await signedIn(), await open()];
  server.answer = async () => 'mistaken';
  await there.session.signIn({ user: 'ada' });
  await advance(SECOND);

  await here.session.signIn({ user: 'ada', key: keyOf('ada') });
  expect(tokenOf(here)).toBe('abc');
});
