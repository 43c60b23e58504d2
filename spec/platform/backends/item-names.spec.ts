import fc from 'fast-check';
import { ItemNames } from '../../../lib/platform/backends/item-names';
import { addressOf } from '../../../lib/model/format/address';
import { STORAGES } from '../../../lib/model/places';
import { anyText, mutated, SEEDED } from '../../model/support/properties';
import { USER } from '../../model/support/records';
import { names } from './support';

const anyAddress = fc
  .tuple(
    fc.constantFrom(...STORAGES),
    fc.nat(2),
    anyText,
    anyText,
    fc.array(fc.tuple(anyText, fc.option(fc.nat())), { maxLength: 2 }),
  )
  .map(([storage, level, user, subject, space]) => {
    const boundary = (['device', 'user', 'subject'] as const)[level];
    return addressOf(storage, boundary, level > 0 ? user : null, level > 1 ? subject : null, space);
  });

describe('item names', () => {
  it('give back all that went into them, so no two collide', () => {
    fc.assert(
      fc.property(
        anyText,
        anyAddress,
        anyText,
        fc.maxSafeNat(),
        (store, address, key, generation) => {
          const own = new ItemNames(store);
          expect(own.parse(own.inScope('entry', address, key))).toEqual({
            kind: 'entry',
            address,
            key,
          });
          expect(own.parse(own.inScope('commit', address, generation, 'id'))).toEqual({
            kind: 'commit',
            address,
            generation,
          });
          expect(own.parse(own.of('erased', key, generation))).toEqual({
            kind: 'erased',
            user: key,
            generation,
          });
        },
      ),
      SEEDED,
    );
  });

  it('are foreign to a store whose name only starts the same', () => {
    fc.assert(
      fc.property(anyText, fc.constantFrom('2', '"', '",', '","memo'), (store, more) => {
        const name = new ItemNames(store + more).of('memo', 'clock');
        expect(new ItemNames(store).parse(name)).toEqual({ kind: 'foreign' });
      }),
      SEEDED,
    );
  });

  it.each([
    '"commit",["secureStorage","device","u-1",null,[]],0,"id"]',
    '"commit",["secureStorage","user",null,null,[]],0,"id"]',
    '"commit",["cloud","device",null,null,[]],0,"id"]',
    '"commit",["secureStorage","device",null,null,[]],-1,"id"]',
    '"entry",["localStorage","device",null,null,[["a"]]],"k"]',
    '"index"]',
    '"commit"',
  ])('call %s unknown', (rest) => {
    expect(names.parse(`rxcs:["shop",${rest}`)).toEqual({ kind: 'unknown' });
  });

  it('give a sound address or none, however they are mutated', () => {
    fc.assert(
      fc.property(mutated(fc.constant(names.inScope('commit', USER, 7, 'id'))), (name) => {
        const item = names.parse(name);
        return !('address' in item) || typeof item.address.user === 'string';
      }),
      { ...SEEDED, numRuns: 1000 },
    );
  });
});
