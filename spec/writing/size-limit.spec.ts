import { map } from 'rxjs';
import { evictingLast, SizeLimit } from '../../lib/features/size-limit';
import { itMirrorsASilentSource, marbles } from '../model/support/marbles';
import { batch, edit, record, resolved } from '../model/support/records';

const signIn = { user: null, subject: null };
const nothing = () => undefined;
const limitTo = (maxSize) =>
  new SizeLimit({
    maxSize,
    onFull: 'refuse',
    scopes: new Map(),
    removeExpired: nothing,
    remove: nothing,
    emit: nothing,
  }).step();
const accepted = (payload: string, fields = {}) => [
  {
    write: resolved(payload, { edit: edit(fields) }),
    record: record('value', 'k', 1, { payload }),
  },
];

describe('the size limit', () => {
  itMirrorsASilentSource(() => limitTo(10));

  it(
    "refuses a call's write that does not fit, and never a replayed one",
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold<any>('-s-l-r-|', {
        s: accepted('123456789', { signIn }),
        l: accepted('1234567890', { signIn }),
        r: accepted('1234567890'),
      });
      const subs = '            ^------!';
      const expected = '        -a-f-a-|';

      const outcomes$ = source.pipe(
        limitTo(10),
        map((writes: any) => writes.error?.code ?? 'accepted'),
      );

      expectObservable(outcomes$).toBe(expected, { a: 'accepted', f: 'storage-full' });
      expectSubscriptions(source.subscriptions).toBe(subs);
    }),
  );
});

describe('evictingLast', () => {
  it(
    'holds an eviction back until its round ends, and passes any other batch at once',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const e = batch('', 0, { records: [record('evict', 'old', 1)] });
      const w = batch('k');
      const source = cold('-ew---w|', { e, w });
      const roundEnd = cold('---r');
      const subs = '       ^------!';
      const expected = '   --w-e-w|';
      const rounds = { defer: (task) => void roundEnd.subscribe(task) };

      expectObservable(source.pipe(evictingLast(rounds))).toBe(expected, { e, w });
      expectSubscriptions(source.subscriptions).toBe(subs);
    }),
  );
});
