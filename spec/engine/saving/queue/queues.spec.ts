import { LoadQueue } from '../../../../lib/engine/saving/queue/load-queue';
import { SaveQueue } from '../../../../lib/engine/saving/queue/save-queue';
import { realTime } from '../../../../lib/platform/device/real-time';
import { settle } from '../../../model/support/marbles';
import { batch, DEVICE, record, recordsIn, summary } from '../../../model/support/records';

const { after } = realTime((task) => task());

async function wait(ms = 0): Promise<void> {
  await settle();
  jest.advanceTimersByTime(ms);
  await settle();
}

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

describe('SaveQueue', () => {
  function setUp() {
    const disk = { saved: [] as string[][], answer: (): Promise<void> => Promise.resolve() };
    const write = async (commit: { text(): string }) => {
      const records = summary(recordsIn(commit.text()));
      await disk.answer();
      disk.saved.push(records);
    };
    return { disk, queue: new SaveQueue({ write, changed: () => undefined }, after) };
  }

  async function setUpFailing(keys: string) {
    const { disk, queue } = setUp();
    disk.answer = () => Promise.reject(new Error('Down'));
    queue.open();
    queue.add(batch(keys));
    await wait();
    disk.answer = () => Promise.resolve();
    return { disk, queue };
  }

  it('writes nothing before it is opened', async () => {
    const { disk, queue } = setUp();
    queue.add(batch('a'));
    await wait(5000);
    expect([disk.saved, queue.status]).toEqual([[], 'saving']);

    queue.open();
    await wait();
    expect([disk.saved, queue.status]).toEqual([[['value a@1']], 'saved']);
  });

  it('makes one commit of a tick, and one of all that comes while that is being saved', async () => {
    const { disk, queue } = setUp();
    disk.answer = () => new Promise((resolve) => setTimeout(resolve, 10));
    queue.open();
    queue.add(batch('a'));
    queue.add(batch('b'));
    for (const key of 'cd') {
      await wait(1);
      queue.add(batch(key));
    }
    await wait(10);
    await wait(10);

    expect(disk.saved).toEqual([
      ['value a@1', 'value b@1'],
      ['value c@1', 'value d@1'],
    ]);
  });

  it('keeps only the last of the unencoded values that a key gets before its turn', async () => {
    const { disk, queue } = setUp();
    const write = (time: number) => {
      const payload: any = { length: 1, toString: () => '1' };
      queue.add(batch('', 0, { records: [record('value', 'a', time, { payload })] }));
    };
    [1, 2, 3].forEach(write);
    expect(queue.batches().map(({ records }) => summary(records))).toEqual([['value a@3']]);

    const flushed = queue.flush();
    write(4);
    expect(queue.batches()).toHaveLength(2);
    queue.open();
    expect([await flushed, disk.saved]).toEqual([true, [['value a@4']]]);
  });

  it('keeps a failed batch, and tries it again by itself', async () => {
    const { disk, queue } = await setUpFailing('a');
    expect([disk.saved, queue.status]).toEqual([[], 'failing']);

    await wait(250);
    expect([disk.saved, queue.status, jest.getTimerCount()]).toEqual([[['value a@1']], 'saved', 0]);
  });

  it('tries at once for a flush, and says how that went', async () => {
    const { disk, queue } = await setUpFailing('a');
    const works = disk.answer;
    disk.answer = () => Promise.reject(new Error('Still down'));
    expect(await queue.flush()).toBe(false);

    disk.answer = works;
    expect(await queue.flush()).toBe(true);
  });

  it.each([
    ['at the deadline', () => wait(10_000)],
    ['on closing', (queue: SaveQueue) => queue.close()],
  ])('ends a flush that the disk never answers %s', async (_, end) => {
    const { disk, queue } = setUp();
    disk.answer = () => new Promise(() => undefined);
    queue.open();
    queue.add(batch('a'));
    const flushed = queue.flush();
    await end(queue);

    expect([await flushed, jest.getTimerCount()]).toEqual([false, 0]);
  });

  it('does not retry what a later write, from this tab or another, has replaced', async () => {
    const { disk, queue } = await setUpFailing('abc');
    queue.add(batch('a', 2));
    queue.supersede(DEVICE, [record('delete', 'b', 2), record('delete', 'c', 0)]);
    await wait(250);

    expect(disk.saved).toEqual([['value a@2'], ['value c@1']]);
  });

  it('never writes a batch that was discarded', async () => {
    const { disk, queue } = await setUpFailing('a');
    queue.add(batch('b'));
    queue.discard(() => true);
    await wait(60_000);

    expect([disk.saved, queue.status]).toEqual([[], 'saved']);
  });
});

describe('LoadQueue', () => {
  function setUp() {
    const reads: { resolve(found: string): void; reject(error: Error): void }[] = [];
    const log: string[] = [];
    const source = {
      read: () => new Promise<string>((resolve, reject) => reads.push({ resolve, reject })),
      take: (found: string) => (log.push(found), found === 'part'),
      failed: (error: any) => log.push(error.name),
    };
    const queue = new LoadQueue(source, after);
    queue.start();
    return { reads, log, queue };
  }

  it('serves all who ask during a read with one later read', async () => {
    const { reads, log, queue } = setUp();
    await wait();
    for (let asker = 0; asker < 2; asker++) void queue.read().then((ok) => log.push(`${ok}`));
    reads[0].resolve('first');
    await wait();
    reads[1].resolve('second');
    await wait();

    expect([log, reads.length]).toEqual([['first', 'second', 'true', 'true'], 2]);
  });

  it('reads again by itself after a failure', async () => {
    const { reads, log, queue } = setUp();
    await wait();
    reads[0].reject(new Error());
    await wait(250);
    expect(queue.isFailing).toBe(true);

    reads[1].resolve('found');
    await wait();
    expect([log, queue.isFailing, jest.getTimerCount()]).toEqual([['Error', 'found'], false, 0]);
  });

  it('reads again while a part is missing, without counting that as a failure', async () => {
    const { reads, log, queue } = setUp();
    await wait();
    reads[0].resolve('part');
    await wait(250);
    expect(queue.isFailing).toBe(false);

    reads[1].resolve('all');
    await wait();
    expect([log, jest.getTimerCount()]).toEqual([['part', 'all'], 0]);
  });

  it('calls a slow first read failed, and still takes its answer', async () => {
    const { reads, log } = setUp();
    await wait(10_000);
    reads[0].resolve('late');
    await wait();

    expect(log).toEqual(['TimeoutError', 'late']);
  });

  it('answers everybody on closing, and takes nothing after that', async () => {
    const { reads, log, queue } = setUp();
    await wait();
    const before = queue.read();
    queue.close();
    reads[0].resolve('late');

    expect([await before, await queue.read()]).toEqual([false, false]);
    await wait();
    expect([log, jest.getTimerCount()]).toEqual([[], 0]);
  });
});
