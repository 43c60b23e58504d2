import { Subject } from 'rxjs';
import { withDeadlines } from '../../../lib/platform/backends/with-deadlines';
import { settle } from '../../model/support/marbles';
import { diskOver } from './support';

function setUp(get: () => Promise<string>) {
  const deadline$ = new Subject<void>();
  const after = jest.fn<Subject<void>, [number]>(() => deadline$);
  const [disconnect, onLateAnswer] = [jest.fn(), jest.fn()];
  const disk = withDeadlines({ ...diskOver(new Map()), get, disconnect }, after, onLateAnswer);
  return { disk, deadline$, after, disconnect, onLateAnswer };
}

describe('a disk with deadlines', () => {
  it('passes an answer on, and leaves no timer', async () => {
    const { disk, deadline$, disconnect } = setUp(async () => 'text');

    expect(await disk.get('a')).toBe('text');
    await settle();
    expect([deadline$.observed, disconnect.mock.calls]).toEqual([false, []]);
  });

  it.each([
    ['rejects', () => Promise.reject(new Error('Broken'))],
    [
      'throws',
      () => {
        throw new Error('Broken');
      },
    ],
  ])('reconnects after a call that %s', async (_, get) => {
    const { disk, disconnect } = setUp(get);

    await expect(disk.get('a')).rejects.toThrow('Broken');
    expect(disconnect).toHaveBeenCalledTimes(1);
  });

  it('ends a call at its deadline, gives the next more time, and tells of a late answer', async () => {
    let answer: (text: string) => void = () => undefined;
    const { disk, deadline$, after, onLateAnswer } = setUp(
      () => new Promise((resolve) => (answer = resolve)),
    );
    const slow = disk.get('a');
    deadline$.next();
    await expect(slow).rejects.toMatchObject({ name: 'TimeoutError' });
    await disk.keys();
    expect([after.mock.calls.flat(), onLateAnswer.mock.calls]).toEqual([[10_000, 20_000], []]);

    answer('late');
    await settle();
    expect(onLateAnswer).toHaveBeenCalledTimes(1);
  });
});
