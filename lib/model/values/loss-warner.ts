import type { Warn } from '../errors';
import { quote } from '../kinds';
import { refuseWhole, type OnInstance } from './value-walk';

/**
 * Judges the instances in a value for `key` that will not read back. A whole one is refused. To
 * refuse a nested one would lose the fields beside it, so that is saved, with a warning.
 */
export function lossWarner(key: string, warn: Warn): OnInstance {
  return (path, kind, loss) => {
    refuseWhole(path, kind, loss);
    if (loss === 'none') return;
    const message = `${quote(key)}: The value${path && ` at ${quote(path)}`} is a ${kind}, which will not read back as one. Declare a codec.`;
    // Keys and fields that differ only in an id or an index are told as one.
    warn('invalid-value', message, message.replace(/\w*\d\w*/g, ''));
  };
}
