/** @jest-environment node */
import { files } from 'rx-context-store/files';
import { createTestStore } from 'rx-context-store/testing';
import { throwing } from '../../support/stores';
import { HOUR, SEALED, SECOND } from '../session/support';
import { fileDevice, fileOf, MB, textOf } from './support';

const LARGE = 'x'.repeat(MB) + 'y'.repeat(MB) + 'z';

function listOf({ scans }) {
  let rows;
  scans.list$.subscribe((next) => (rows = next)).unsubscribe();
  return rows;
}

describe.each(['secureStorage', 'secureStorageEncrypted', 'localStorage'])('in %s', (storage) => {
  it.each([0, 1, MB, MB + 1])('a file of %i bytes is whole after a crash', async (size) => {
    const { open, logs } = fileDevice({ storage });
    const text = LARGE.slice(LARGE.length - size);
    const page = open();
    expect(await page.scans.put('a', fileOf(text))).toBe(true);
    page.tab.crash();

    const file = await open().scans.get('a');
    expect([file.name, file.type, file.lastModified]).toEqual(['scan.pdf', 'application/pdf', 7]);
    expect([(await file.text()) === text, logs]).toEqual([true, []]);
  });

  it('another tab lists a file, its replacement and its removal, and no bytes are left', async () => {
    const { open, advance, pieces, time } = fileDevice({ storage });
    const [here, there] = [open(), open()];
    await here.scans.put('a', fileOf(LARGE));
    await advance(SECOND);
    const row = { key: 'a', name: 'scan.pdf', type: 'application/pdf', size: LARGE.length };
    expect(listOf(there)).toEqual([{ ...row, updatedAt: time.now() - SECOND }]);

    await there.scans.put('a', fileOf('second'));
    await advance(SECOND);
    expect([await textOf(here.scans.get('a')), pieces.size]).toEqual(['second', 1]);

    here.scans.remove('a');
    await advance(SECOND);
    expect([listOf(there), await there.scans.get('a'), pieces.size]).toEqual([[], undefined, 0]);
  });
});

it('reads no bytes at start-up, and keeps them out of the journal', async () => {
  const { open, advance, faults, device } = fileDevice();
  await open().scans.put('a', fileOf(LARGE));
  const reads = [];
  faults.onCall = (call) => call.isPiece && reads.push(call);

  open();
  await advance(HOUR);
  expect(reads).toEqual([]);
  expect([...device.indexedDB.values()].join().length).toBeLessThan(1000);
});

it('works in memory on a server, and names a Blob after its key', async () => {
  const scans = files(createTestStore({ user: 'ada' }).namespace('loans'), 'user');
  expect(await scans.put('a', new Blob(['text']))).toBe(true);

  const file = await scans.get('a');
  expect([file.name, await file.text()]).toEqual(['a', 'text']);
});

it('takes the calls on one key in their order', async () => {
  const { open, advance, pieces, logs } = fileDevice();
  const { scans } = open();
  await Promise.all([scans.put('a', fileOf(LARGE)), scans.put('a', fileOf('last'))]);
  expect(await textOf(scans.get('a'))).toBe('last');

  const cancelled = scans.put('a', fileOf(LARGE));
  scans.remove('a');
  expect([await cancelled, await scans.get('a')]).toEqual([false, undefined]);
  await advance();
  expect([pieces.size, logs]).toEqual([0, []]);
});

it('gives the next file if another tab replaces the one that is being read', async () => {
  const { open, advance, faults, device, logs } = fileDevice();
  const [here, there] = [open(), open()];
  await here.scans.put('a', fileOf(LARGE));
  device.onMessage = () => undefined;
  faults.onCall = async ({ isPiece, method }) => {
    if (!isPiece || method !== 'get') return;
    faults.onCall = () => undefined;
    await there.scans.put('a', fileOf('next'));
    await advance();
  };

  expect([await textOf(here.scans.get('a')), logs]).toEqual(['next', []]);
});

describe('the owner', () => {
  it('is whoever called put, and the next user sees nothing', async () => {
    const page = fileDevice().open();
    const saved = page.scans.put('a', fileOf('hers'));
    page.store.activeUser = 'bob';
    expect([await saved, await page.scans.get('a'), listOf(page)]).toEqual([true, undefined, []]);

    page.store.activeUser = 'ada';
    expect(await textOf(page.scans.get('a'))).toBe('hers');
  });

  it.each([
    ['a switch', (store) => (store.activeUser = 'bob')],
    ['a lock', (store) => store.revokeEncryptionKey()],
    ['an erase', (store) => void store.eraseUser()],
  ])('gets nothing from a read that %s overtakes', async (name, change) => {
    const { open, faults, logs } = fileDevice(SEALED);
    const { scans, store } = open();
    await scans.put('a', fileOf('hers'));
    faults.onCall = ({ isPiece, method }) => isPiece && method === 'get' && change(store);

    expect([await scans.get('a'), logs]).toEqual([undefined, []]);
  });

  it('is erased with their bytes by a page that has no files, and others are spared', async () => {
    const { open, openTab, pieces } = fileDevice();
    const { scans, store, tab } = open();
    await scans.put('a', fileOf(LARGE));
    store.activeUser = 'bob';
    await scans.put('a', fileOf('his'));
    tab.close();

    expect(await openTab().store.eraseUser('ada')).toBe(true);
    expect([...pieces]).toEqual([expect.stringContaining('"bob"')]);
  });

  it('is told if an erase could not remove the bytes', async () => {
    const { open, faults, logs } = fileDevice();
    const { scans, store } = open();
    await scans.put('a', fileOf('hers'));
    faults.onCall = ({ isPiece }) => isPiece && throwing('UnknownError')();

    expect([await store.eraseUser(), logs]).toEqual([false, ['storage-failed']]);
  });

  it('leaves nothing if erased in mid-write, even when they are back at once', async () => {
    const { open, holdSecondPiece, pieces, logs } = fileDevice();
    const { scans, store } = open();
    const held = holdSecondPiece();
    const saved = scans.put('a', fileOf(LARGE));
    const resume = await held;
    await store.eraseUser();
    store.activeUser = 'ada';
    resume();

    expect([await saved, await scans.get('a'), pieces.size]).toEqual([false, undefined, 0]);
    expect(logs).toEqual(['erased']);
  });
});

describe('a sealed file', () => {
  it('shows neither its name nor its key on the disk, and stays while it is locked', async () => {
    const { open, start, advance, device, logs } = fileDevice(SEALED);
    const page = open();
    await page.scans.put('a', fileOf('hers'));
    expect([...device.indexedDB.values()].join()).not.toMatch(/scan\.pdf|secret/);

    const locked = start(page.tab.reload(), null);
    await advance(HOUR);
    expect([listOf(locked), await locked.scans.get('a')]).toEqual([[], undefined]);
    expect([await locked.scans.put('a', fileOf('')), logs]).toEqual([false, ['no-key', 'no-key']]);

    locked.store.setEncryptionKey('key');
    expect(await textOf(locked.scans.get('a'))).toBe('hers');
  });

  it('opens with the next key after a rotation, though that came in mid-write', async () => {
    const { open, start, holdSecondPiece } = fileDevice(SEALED);
    const { scans, store, tab } = open();
    await scans.put('a', fileOf('before'));
    const held = holdSecondPiece();
    const saved = scans.put('b', fileOf(LARGE));
    const resume = await held;
    await store.rotateEncryptionKey('next');
    resume();
    await saved;

    const later = start(tab.reload(), 'next').scans;
    expect([await textOf(later.get('a')), (await later.get('b')).size]).toEqual([
      'before',
      LARGE.length,
    ]);
  });
});

describe('bytes', () => {
  it("go when their ttl ends, though the entry is locked and another user's", async () => {
    const { open, start, advance, pieces } = fileDevice({ ...SEALED, ttl: '1h' });
    const page = open();
    await page.scans.put('a', fileOf('hers'));
    start(page.tab.reload(), null).store.activeUser = 'bob';

    await advance(HOUR - SECOND);
    expect(pieces.size).toBe(1);
    await advance(HOUR);
    expect(pieces.size).toBe(0);
  });

  it('stay while the journal cannot be read', async () => {
    const { open, start, advance, faults, pieces } = fileDevice();
    const page = open();
    await page.scans.put('a', fileOf('hers'));
    faults.onCall = ({ method }) => method === 'readAll' && throwing('UnknownError')();

    start(page.tab.reload());
    await advance(HOUR);
    expect(pieces.size).toBe(1);
  });

  it.each([true, false])('stay while another tab writes them (Web Locks: %p)', async (locks) => {
    const { open, advance, holdSecondPiece } = fileDevice({}, { locks });
    const [here, there] = [open(), open()];
    const held = holdSecondPiece();
    const saved = here.scans.put('a', fileOf(LARGE));
    const resume = await held;
    await advance(5 * SECOND);
    resume();
    await saved;
    await advance(HOUR);

    expect((await textOf(there.scans.get('a'))) === LARGE).toBe(true);
  });

  it.each([
    [true, 5 * SECOND],
    [false, 25 * HOUR],
  ])('of a killed page go, and the earlier file stays (Web Locks: %p)', async (locks, wait) => {
    const { open, advance, holdSecondPiece, pieces } = fileDevice({}, { locks });
    const { scans, tab } = open();
    await scans.put('a', fileOf('earlier'));
    const held = holdSecondPiece();
    void scans.put('a', fileOf(LARGE));
    await held;
    tab.crash();
    await advance(wait);
    expect(pieces.size).toBe(2);

    const later = open();
    await advance(5 * SECOND);
    expect([await textOf(later.scans.get('a')), pieces.size]).toEqual(['earlier', 1]);
  });
});

describe('a put that fails keeps the earlier file, and says why:', () => {
  const full = throwing('QuotaExceededError');
  const unreadable = () => ({ arrayBuffer: () => Promise.reject(new Error('Changed')) });

  it.each([
    ['too large', { size: 100 * MB + 1, slice: unreadable }, null, 'limit-exceeded'],
    ['no file', 'text', null, 'invalid-value'],
    ['changed since it was chosen', { size: 1, slice: unreadable }, null, 'invalid-value'],
    ['no room for the bytes', fileOf(LARGE), /,1]$/, 'storage-full'],
  ])('%s', async (name, file: any, refused, code) => {
    const { open, faults, pieces, logs } = fileDevice();
    const { scans } = open();
    await scans.put('a', fileOf('earlier'));
    faults.onCall = ({ method, name }) => method === 'set' && refused?.test(name) && full();

    expect(await scans.put('a', file)).toBe(false);
    expect([await textOf(scans.get('a')), pieces.size, logs]).toEqual(['earlier', 1, [code]]);
  });

  it('no room for the entry', async () => {
    const { open, start, advance, faults, pieces, logs } = fileDevice({ ttl: '3h' });
    const { scans, tab } = open();
    await scans.put('a', fileOf('earlier'));
    await advance(HOUR);
    faults.onCall = ({ method, isPiece }) => method === 'set' && !isPiece && full();

    expect(await scans.put('a', fileOf('next'))).toBe(false);
    await advance(HOUR);
    expect([await textOf(scans.get('a')), pieces.size]).toEqual(['earlier', 1]);
    expect(logs).toEqual(['storage-full', 'storage-failed']);

    faults.onCall = () => undefined;
    const later = start(tab.reload()).scans;
    expect(await textOf(later.get('a'))).toBe('earlier');
    await advance(HOUR + SECOND);
    expect(await later.get('a')).toBeUndefined();
  });
});

it('frees the bytes of a removed file on a full disk', async () => {
  const { open, advance, faults, pieces } = fileDevice();
  const { scans } = open();
  await scans.put('a', fileOf('hers'));
  faults.onCall = ({ method }) => method === 'set' && throwing('QuotaExceededError')();

  scans.remove('a');
  await advance(SECOND);
  expect(pieces.size).toBe(0);
});

it.each([
  ['boundary', ['users']],
  ['storage', ['user', { storage: 'sessionStorage' }]],
  ['ttl', ['user', { ttl: 'long' }]],
])('names a malformed %s', (name, args: [any, any]) => {
  expect(() => files(createTestStore(), ...args)).toThrow(`Malformed option "${name}"`);
});
