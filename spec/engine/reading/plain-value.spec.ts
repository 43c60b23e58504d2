import { Scope } from '../../../lib/engine/graph/scope';
import { addressOf } from '../../../lib/model/format/address';
import { encodeValue } from '../../../lib/model/values/codec';
import { plainValue } from '../../../lib/engine/reading/plain-value';
import { meta, record } from '../../model/support/records';

function valueOf(fields: object, storage: any = 'secureStorage') {
  const scope = new Scope(addressOf(storage, 'device', null, null, []), false, () => undefined);
  scope.records.add(record('value', 'a', 1, { payload: '{"tags":["x"]}', ...fields }));
  return plainValue(scope, 'a') as any;
}

describe('plainValue', () => {
  it('gives plain JSON, frozen at every level', () => {
    const value = valueOf({});

    expect(value).toEqual({ tags: ['x'] });
    expect([value, value.tags].map(Object.isFrozen)).toEqual([true, true]);
  });

  it.each([
    ['a removal', { kind: 'delete' }],
    ['a patch', { kind: 'patch' }],
    ['a value that may have expired', { meta: meta({ expiry: 5 }) }],
    ['a value with a version', { meta: meta({ version: 2 }) }],
    ['a Date', { payload: encodeValue({ at: new Date(0) }) }],
    ['damage', { payload: '{"tags":' }],
  ])('leaves %s to the reader', (_, fields) => {
    expect(valueOf(fields)).toBeUndefined();
  });

  it('does not take plain text in the encrypted storage', () => {
    expect(valueOf({}, 'secureStorageEncrypted')).toBeUndefined();
  });
});
