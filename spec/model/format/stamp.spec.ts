import fc from 'fast-check';
import { isSameWrite, isStamp, Stamps } from '../../../lib/model/format/stamp';
import { SEEDED } from '../support/properties';
import { stampAt } from '../support/records';

const stampsAt = (time: number, writer = 'aaaaaaaa') => new Stamps(() => time, writer);
const anyTime = fc.oneof(
  fc.integer({ min: -3, max: 3 }),
  fc.double({ min: -9e15, max: 9e15, noNaN: true }),
);

describe('stamps', () => {
  it('rise above all that a writer made or saw, whatever the clocks do', () => {
    const steps = fc.array(fc.tuple(fc.nat(2), anyTime, fc.nat(2)), { maxLength: 30 });
    fc.assert(
      fc.property(steps, (steps) => {
        let now = 0;
        const writers = [...'azm'].map((id) => ({
          stamps: new Stamps(() => now, id.repeat(8)),
          known: [''],
        }));
        for (const [who, time, hearer] of steps) {
          now = time;
          const stamp = writers[who].stamps.next();
          expect(isStamp(stamp)).toBe(true);
          expect(writers[who].known.filter((earlier) => earlier >= stamp)).toEqual([]);
          writers[hearer].stamps.observe(stamp);
          for (const index of [who, hearer]) writers[index].known.push(stamp);
        }
      }),
      SEEDED,
    );
  });

  it('follow the device clock between writers that have not heard of each other', () => {
    expect(stampsAt(36, 'aaaaaaaa').next() > stampsAt(35, 'zzzzzzzz').next()).toBe(true);
  });

  it('carry into the time when the counter is full', () => {
    const stamps = stampsAt(0);
    stamps.observe('000000005zzzzbbbbbbbb');

    expect(stamps.next()).toBe('0000000060000aaaaaaaa');
  });

  it('put housekeeping after its source, and before the very next write', () => {
    fc.assert(
      fc.property(anyTime, fc.array(fc.boolean(), { maxLength: 50 }), (time, removals) => {
        const writer = stampsAt(time);
        const keeper = stampsAt(9e12, 'zzzzzzzz');
        const chain = [writer.next()];
        for (const removal of removals)
          chain.push(keeper.after(chain.at(-1) as string, removal ? 'removal' : 'rewrite'));
        chain.push(writer.next());
        expect([...new Set(chain)].sort()).toEqual(chain);
        expect(chain.every(isStamp)).toBe(true);
      }),
      SEEDED,
    );
  });

  it('let a removal beat a rewrite of the same source', () => {
    const removal = stampsAt(0, 'aaaaaaaa').after(stampAt(1), 'removal');

    expect(removal > stampsAt(0, 'zzzzzzzz').after(stampAt(1))).toBe(true);
  });

  it('put a default below every write, and below an earlier default', () => {
    fc.assert(
      fc.property(anyTime, anyTime, (time, other) => {
        const stamps = stampsAt(time);
        const [first, second] = [stamps.lowest(), stamps.lowest()];
        const order = [second, stamps.after(second), first, stampsAt(other).next()];
        expect([...order].sort()).toEqual(order);
        expect(order.every(isStamp)).toBe(true);
      }),
      SEEDED,
    );
  });

  it('tell a rewrite from a new write', () => {
    expect(isSameWrite(stampAt(1), stampsAt(0).after(stampAt(1)))).toBe(true);
    expect(isSameWrite(stampAt(1), stampsAt(0).after(stampAt(2)))).toBe(false);
    expect(isSameWrite(stampAt(1), stampAt(2))).toBe(false);
  });
});
