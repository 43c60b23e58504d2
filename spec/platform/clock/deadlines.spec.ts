import fc from 'fast-check';
import { Deadlines } from '../../../lib/platform/clock/deadlines';
import { SEEDED } from '../../model/support/properties';

describe('deadlines', () => {
  it('give each key once, at its earliest time, in order', () => {
    const step = fc.tuple(fc.constantFrom('take', 'xa', 'xb', 'ya', 'yb'), fc.nat(20));
    fc.assert(
      fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (steps) => {
        const deadlines = new Deadlines<string>();
        const model = new Map<string, number>();
        for (const [name, time] of steps) {
          if (name === 'take') {
            const due = deadlines.takeDue(time);
            const expected = [...model].filter(([, at]) => at <= time);
            expect(new Map(due.map(({ owner, key, at }) => [owner + key, at]))).toEqual(
              new Map(expected),
            );
            expect(due.map(({ at }) => at)).toEqual(
              expected.map(([, at]) => at).sort((a, b) => a - b),
            );
            for (const [taken] of expected) model.delete(taken);
          } else {
            deadlines.add(name[0], name[1], time);
            model.set(name, Math.min(time, model.get(name) ?? Infinity));
          }
          expect(deadlines.next).toBeLessThanOrEqual(Math.min(...model.values()));
        }
      }),
      SEEDED,
    );
  });

  it('need no timer once all are taken', () => {
    const deadlines = new Deadlines<string>();
    deadlines.add('x', 'a', 5);
    expect(deadlines.next).toBe(5);

    deadlines.takeDue(5);
    expect(deadlines.next).toBe(Infinity);
  });
});
