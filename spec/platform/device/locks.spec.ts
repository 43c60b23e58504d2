import { NEVER, Subject } from 'rxjs';
import { localLocks, withLock } from '../../../lib/platform/device/locks';
import { settle } from '../../model/support/marbles';
import { refusal } from '../../model/support/properties';

function setUp() {
  const locks = localLocks();
  const started: string[] = [];
  const ask = (id: string, name = 'lock') => {
    const timeout$ = new Subject<void>();
    let finish: (result: string) => void = () => undefined;
    const done = new Promise<string>((resolve) => (finish = resolve));
    const result = withLock(locks, name, timeout$, () => {
      started.push(id);
      return done;
    });
    return { timeout$, result, finish: () => finish(id) };
  };
  return { locks, started, ask };
}

describe('a lock', () => {
  it('has one holder at a time, in the order of asking, and holds up no other name', async () => {
    const { started, ask } = setUp();
    const [a] = [ask('a'), ask('b'), ask('c'), ask('other', 'other')];
    await settle();
    expect(started).toEqual(['a', 'other']);

    a.finish();
    await settle();
    expect([await a.result, started]).toEqual(['a', ['a', 'other', 'b']]);
  });

  it('times a waiter out without running its task or letting the next one in early', async () => {
    const { started, ask } = setUp();
    const [a, b] = [ask('a'), ask('b'), ask('c')];
    b.timeout$.next();
    await expect(b.result).rejects.toEqual(refusal('lock-timeout'));
    await settle();
    expect(started).toEqual(['a']);

    a.finish();
    await settle();
    expect(started).toEqual(['a', 'c']);
  });

  it('does not time its holder out', async () => {
    const holder = setUp().ask('a');
    await settle();

    expect(holder.timeout$.observed).toBe(false);
  });

  it("rejects with the task's own error, and is free again", async () => {
    const { locks } = setUp();
    const error = new Error('Broken');

    await expect(withLock(locks, 'lock', NEVER, () => Promise.reject(error))).rejects.toBe(error);
    expect(await withLock(locks, 'lock', NEVER, async () => 'next')).toBe('next');
  });

  it('says so when the browser refuses it', async () => {
    const locks = { request: () => Promise.reject(new DOMException('No', 'SecurityError')) };

    await expect(withLock(locks, 'lock', NEVER, jest.fn())).rejects.toEqual(
      refusal('lock-unavailable'),
    );
  });
});
