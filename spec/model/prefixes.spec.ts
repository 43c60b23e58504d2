import fc from 'fast-check';
import { PrefixMap, PrefixSearch } from '../../lib/model/prefixes';

const key = fc.string({ unit: fc.constantFrom('a', 'b'), maxLength: 4 });

it('look-ups by prefix agree with a scan, before and after an index is made', () => {
  const steps = fc.array(fc.tuple(fc.boolean(), key, key), { minLength: 80 });
  const agrees = fc.property(steps, (all) => {
    const map = new PrefixMap<string>();
    const search = new PrefixSearch(map);
    for (const [adds, changed, asked] of all) {
      if (adds) map.set(changed, changed);
      else map.delete(changed);
      search[adds ? 'added' : 'removed'](changed);
      const keys = [...map.keys()];
      expect(search.keysUnder(asked)).toEqual(keys.filter((one) => one.startsWith(asked)));
      expect(map.covering(asked).sort()).toEqual(
        keys.filter((one) => asked.startsWith(one)).sort(),
      );
    }
  });
  fc.assert(agrees, { seed: 1, numRuns: 30 });
});
