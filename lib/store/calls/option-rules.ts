import type { WriteRequest } from '../../engine/writing/request';
import { isPlainObject, type Fields } from '../../model/kinds';
import { toPrefix } from '../../model/options/arguments';
import { SPARING } from '../../model/options/unknown-options';

/**
 * An option that a call does not take is named in a warning, and refuses the call if it asks to
 * spare data that the call would change. The rules see the call's arguments, never what is stored.
 */
export interface OptionRules {
  readonly takes: readonly string[];
  /** Advice on options that people expect, and that the call lacks. */
  readonly hints?: Readonly<Record<string, string>>;
  /** A misspelt option comes under the name that was meant. */
  readonly refuses?: (name: string, value: unknown, options: Fields) => boolean;
}

/** The calls on one key all take these, so that one object can serve its reads and its writes. */
const OF_A_KEY = ['storage', 'dataPath', 'ttl', 'expiresAt', 'onInvalid', 'onValidationError'];
const OF_A_ROW = [...OF_A_KEY, 'boundary', 'key', 'value', 'merge'];

/** An object that serves several calls may bring these to a clear, and none of them narrows it. */
const SHARED = ['ttl', 'expiresAt', 'onInvalid', 'onValidationError', 'boundary', 'force'];

const TO_KEEP = 'To keep a value, use setDefaults';
const FOR_ANOTHER = 'Use forIdentity';
const WHOLE = 'An import takes all rows, whole';
const WRITE_HINTS = {
  overwrite: TO_KEEP,
  ifAbsent: TO_KEEP,
  key: 'For a field, use dataPath',
  user: FOR_ANOTHER,
  subject: FOR_ANOTHER,
};

export const READ: OptionRules = { takes: OF_A_KEY };
export const READ_ROW: OptionRules = { takes: OF_A_ROW };
export const EXPORT: OptionRules = { takes: ['storage', 'partialKey'] };
export const EXCLUSIVE: OptionRules = { takes: ['timeout'] };
export const DEFAULTS: OptionRules = { takes: OF_A_KEY.filter((name) => name !== 'dataPath') };
export const IMPORT: OptionRules = { takes: ['storage', 'overwrite', 'onValidationError'] };
export const CLEANUP: OptionRules = { takes: ['boundary', 'storage', 'force'] };

/** It refuses nothing, since that would leave the last user's key in force. */
export const SET_KEY: OptionRules = { takes: ['boundary', 'partialKey'] };

export const ROTATION: OptionRules = {
  ...SET_KEY,
  refuses: (name) => SET_KEY.takes.includes(name),
};

export const FORCED_CLEANUP: OptionRules = {
  ...CLEANUP,
  refuses: (name, value) =>
    CLEANUP.takes.includes(name) || (!SHARED.includes(name) && value !== ''),
};

/** Any word may be meant to narrow a clear, unless it has been narrowed already. */
export const CLEAR: OptionRules = {
  takes: ['storage', 'partialKey'],
  refuses: (name, _, { partialKey }) =>
    partialKey === undefined ? !SHARED.includes(name) : name === 'storage' || SPARING.test(name),
};

export const ERASE: OptionRules = {
  takes: [],
  refuses: (name, value) =>
    !!value &&
    !name.startsWith('user') &&
    (SPARING.test(name) || ['boundary', 'storage', 'partialKey', 'dataPath'].includes(name)),
};

/** For an import that replaces the values of `keys`, each of them whole. */
export function overwriteRules(keys: readonly string[]): OptionRules {
  return {
    ...IMPORT,
    hints: { merge: WHOLE, dataPath: WHOLE, partialKey: WHOLE },
    refuses: (name, value) =>
      name === 'partialKey'
        ? keys.some((key) => !key.startsWith(toPrefix(value)))
        : !!value && ['storage', 'dataPath', 'merge'].includes(name),
  };
}

/** Where a write goes. `user` and `subject` are `null` where the boundary has none. */
export interface Target {
  readonly key: unknown;
  readonly user: string | null;
  readonly subject: string | null;
}

export function writeRules(operation: WriteRequest['operation'], target: Target): OptionRules {
  return {
    takes: operation === 'set' ? [...OF_A_KEY, 'merge'] : OF_A_KEY,
    hints: WRITE_HINTS,
    refuses: (name, value) => narrowsWrite(operation, target, name, value),
  };
}

export function rowRules(operation: WriteRequest['operation'], target: Target): OptionRules {
  return {
    takes: OF_A_ROW,
    hints: WRITE_HINTS,
    refuses: (name, value, row) =>
      name === 'boundary' ||
      // A row without a value deletes its key, so any other field may be the value.
      (operation !== 'remove' && !('value' in row)) ||
      narrowsWrite(operation, target, name, value),
  };
}

/** Whether an option asks a write to go elsewhere, or to leave a part of the value alone. */
export function narrowsWrite(
  operation: WriteRequest['operation'],
  target: Target,
  name: string,
  value: unknown,
): boolean {
  const replaces = operation === 'set' || operation === 'merge';
  switch (name) {
    case 'storage':
    case 'dataPath':
      return true;
    case 'user':
    case 'subject':
      return typeof value === 'string' && target[name] !== null && value !== target[name];
    case 'key':
      return operation === 'remove' && value !== null && value !== target.key;
    case 'merge':
      return operation === 'set' && !!value;
    case 'overwrite':
      return replaces && value === false;
    case 'ifAbsent':
      return replaces && !!value;
    case 'options':
      // Other libraries want a row's options in a field of their own.
      return (
        isPlainObject(value) &&
        Object.entries(value).some(([inner, one]) => narrowsWrite(operation, target, inner, one))
      );
    default:
      return false;
  }
}
