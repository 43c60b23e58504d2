import { map } from 'rxjs';
import { decodeHeader } from '../../../../lib/model/format/commit-text';
import { encode } from '../../../../lib/engine/saving/queue/encode';
import { itMirrorsASilentSource, marbles } from '../../../model/support/marbles';
import { batch, DEVICE, record, recordsIn, summary } from '../../../model/support/records';

describe('encode', () => {
  itMirrorsASilentSource(encode);

  it(
    'gives each commit a text without what its later writes replaced',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const removal = batch('', 0, { records: [record('delete', 'c', 3)] });
      const batches = [batch('abc', 1), batch('a', 2), removal];
      const source = cold('-t-|', {
        t: { chores: [], commits: [{ address: DEVICE, generation: 7, batches }] },
      });
      const subs = '       ^--!';
      const expected = '   -t-|';

      const contents$ = source.pipe(
        encode(),
        map(({ commits }) => commits[0].text()),
        map((text) => [decodeHeader(text), summary(recordsIn(text))]),
      );

      expectObservable(contents$).toBe(expected, {
        t: [{ format: 1, generation: 7, count: 3 }, ['delete c@3', 'value a@2', 'value b@1']],
      });
      expectSubscriptions(source.subscriptions).toBe(subs);
    }),
  );
});
