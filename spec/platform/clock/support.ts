import type { Memo } from '../../../lib/platform/device/device';
import { meta, record } from '../../model/support/records';

/** Keeps its value as JSON, as localStorage would. */
export function memoOf(value: unknown = null): Memo {
  let text = JSON.stringify(value);
  return { read: () => JSON.parse(text), write: (next) => (text = JSON.stringify(next)) };
}

export function expiringAt(expiry: number | null, stamp?: string) {
  return record('value', 'k', 0, { meta: meta({ expiry }), ...(stamp && { stamp }) });
}
