import type { Warn } from '../errors';
import { quote } from '../kinds';
import { refuseWhole, type OnInstance } from './value-walk';

/**
 * Warns of each instance in a value for `key` that has neither a codec nor a `toJSON()`. A built-in
 * that would lose everything is refused if it is the whole value: no field beside it is lost then.
 */
export function lossWarner(key: string, warn: Warn): OnInstance {
  return (path, kind, loss) => {
    refuseWhole(path, kind, loss);
    if (loss === 'none') return;
    const message = `${quote(key)}: The value${path && ` at ${quote(path)}`} is a ${kind}, which will not read back as one. Declare a codec.`;
    const topic = loss === 'class' ? `${quote(key)} holds an instance` : message;
    // Keys and fields that differ only in an id or an index are told as one.
    warn('invalid-value', message, topic.replace(/\w*\d\w*/g, ''));
  };
}
