import { map } from 'rxjs';
import { deriveSecret } from '../../../lib/platform/crypto/keyring';
import { Sealer } from '../../../lib/platform/crypto/sealer';
import { Content } from '../../../lib/model/values/content';
import { packer } from '../../../lib/engine/saving/payload';
import { encrypt } from '../../../lib/engine/writing/encrypt';
import { itMirrorsASilentSource, marbles } from '../../model/support/marbles';
import { edit, meta, resolved, SEALED, slot, stampAt } from '../../model/support/records';

const step = () => encrypt(packer(new Sealer('shop'), undefined, false));
const keyed = edit({ slot: slot(SEALED, { secret: deriveSecret('key') }) });
const keyless = edit({ slot: slot(SEALED) });
const stamped = (text, fields = {}) => ({
  write: resolved(text, fields),
  stamp: stampAt(1),
  meta: meta(),
});
const sealed = expect.stringMatching(/^~sealed:[\w+/]{8}:[\w+/=]+$/);

describe('encrypt', () => {
  itMirrorsASilentSource(step);

  it(
    'seals for the encrypted storage, and lets nothing of a call pass without a key',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold<any>('-s-k-p-d-e-r-|', {
        s: [stamped('"pin"', { request: keyed, patch: new Content('["set",["pin"],1]') })],
        k: [stamped('"plain"'), stamped('"pin"', { request: keyless })],
        p: [stamped('"plain"')],
        d: [stamped(undefined, { request: keyless })],
        e: [stamped(undefined, { lifetime: { ttl: 0 } })],
        r: { error: { code: 'earlier' } },
      });
      const subs = '            ^------------!';
      const expected = '        -s-k-p-d-e-r-|';

      const payloads$ = source.pipe(
        step(),
        map(
          (writes: any) =>
            writes.error?.code ??
            writes.flatMap(({ record, patch }) => [
              record.kind,
              `${record.payload}`,
              patch?.toString(),
            ]),
        ),
      );

      expectObservable(payloads$).toBe(expected, {
        s: ['value', sealed, sealed],
        k: 'no-key',
        p: ['value', '"plain"', undefined],
        d: ['delete', '', undefined],
        e: ['expire', '', undefined],
        r: 'earlier',
      });
      expectSubscriptions(source.subscriptions).toBe(subs);
    }),
  );
});
