import { TAG } from './tags';

/** Far below the limits of a value, whatever the escapes add. */
const BUDGET = 0x10000;
const MAX_LEVELS = 32;

/**
 * Whether `JSON.stringify` keeps the value whole, and no limit is near. Most values pass, and are
 * spared the walk that tags the others and names their faults.
 */
export function isSmallPlainJson(value: unknown): boolean {
  return spend(value, BUDGET, MAX_LEVELS) >= 0;
}

/** What is left of the budget after `value`; negative once the answer is no. */
function spend(value: unknown, budget: number, levels: number): number {
  if (typeof value === 'string') return budget - value.length - 1;
  if (typeof value === 'number') {
    return Number.isFinite(value) && !Object.is(value, -0) ? budget - 1 : -1;
  }
  if (typeof value === 'boolean' || value === null) return budget - 1;
  if (typeof value !== 'object' || levels === 0 || 'toJSON' in value) return -1;
  let left = budget - 1;
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length && left >= 0; index++) {
      left = spend(value[index], left, levels - 1);
    }
    return left;
  }
  if (Object.getPrototypeOf(value) !== Object.prototype) return -1;
  for (const name in value) {
    if (name === TAG || left < 0) return -1;
    left = spend((value as Record<string, unknown>)[name], left - name.length, levels - 1);
  }
  return left;
}
