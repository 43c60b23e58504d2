import { map } from 'rxjs';
import { SizeLimit } from '../../../lib/features/size-limit/size-limit';
import { itMirrorsASilentSource, marbles } from '../../model/support/marbles';
import { edit, record, resolved } from '../../model/support/records';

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
