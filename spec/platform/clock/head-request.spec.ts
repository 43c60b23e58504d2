import { firstValueFrom } from 'rxjs';
import { headRequest } from '../../../lib/platform/clock/head-request';

const DATE = 'Thu, 29 Feb 2024 12:00:00 GMT';

function answering(headers: Record<string, string>): jest.Mock {
  return jest.fn(async () => ({ headers: { get: (name: string) => headers[name] ?? null } }));
}

describe('headRequest', () => {
  it.each([
    [{ Date: DATE }, '2024-02-29T12:00:00.500Z'],
    [{ Date: DATE, Age: '0' }, '2024-02-29T12:00:00.500Z'],
    [{ Date: DATE, Age: '-5' }, '2024-02-29T12:00:00.500Z'],
    [{ Date: DATE, Age: 'old' }, '2024-02-29T12:00:00.500Z'],
    [{ Date: 'noon' }, undefined],
    [{}, undefined],
  ])('reads %j as %s', async (headers, time) => {
    const date = await firstValueFrom(headRequest(answering(headers), '/time'));

    expect(date?.toISOString()).toBe(time);
  });

  it('asks for the headers alone, past the cache, and aborts nothing that has answered', async () => {
    const send = answering({ Date: DATE });
    await firstValueFrom(headRequest(send, '/time'));

    expect(send.mock.calls).toMatchObject([
      ['/time', { method: 'HEAD', cache: 'no-store', signal: { aborted: false } }],
    ]);
  });

  it.each([
    ['/time', '90', /^\/time\?rxcs=\w+$/],
    ['/time?a=1#top', '0, 90', /^\/time\?a=1&rxcs=\w+$/],
  ])(
    'asks %s once more under a new URL after the Age %s, then gives up',
    async (url, Age, next) => {
      const send = answering({ Date: DATE, Age });

      await expect(firstValueFrom(headRequest(send, url))).rejects.toThrow('is cached');
      expect(send.mock.calls.map(([target]) => target)).toEqual([url, expect.stringMatching(next)]);
    },
  );

  it('aborts the request on unsubscribing', () => {
    const send = answering({ Date: DATE });
    headRequest(send, '/time').subscribe().unsubscribe();

    expect(send.mock.calls[0][1].signal.aborted).toBe(true);
  });

  it.each([
    ['the request fails', () => Promise.reject(new Error('Offline')), 'Offline'],
    ['there is no fetch', undefined, 'onRequestServerTime'],
  ])('errors when %s', async (_, send, message) => {
    await expect(firstValueFrom(headRequest(send, '/time'))).rejects.toThrow(message);
  });
});
