/** @jest-environment node */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

// Counts, unlike times, are the same on every machine.
describe('600 calls on 200 recursive entries', () => {
  let cost;
  const ofCalls = (app: string) =>
    cost[app].instantiations - cost[`${app}, no calls`].instantiations;

  beforeAll(() => {
    cost = JSON.parse(
      execFileSync(process.execPath, [join(__dirname, 'cost.mjs'), '1'], { encoding: 'utf8' }),
    );
  }, 600_000);

  it('take under 600 type instantiations each', () => {
    expect(ofCalls('declared')).toBeGreaterThan(0);
    expect(ofCalls('declared') / 600).toBeLessThan(600);
  });

  it('cost the same beside 200 more entries', () => {
    expect(ofCalls('twice as many declared') / ofCalls('declared')).toBeLessThan(1.05);
  });
});
