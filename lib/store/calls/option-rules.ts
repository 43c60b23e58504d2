import { toPrefix } from '../../model/options/arguments';
import { isPlainObject, type Fields } from '../../model/kinds';
import { SPARING } from '../../model/options/unknown-options';
import type { Slot } from '../../engine/reading/slot';
import type { Edit } from '../../engine/writing/edit';

/** How a call treats its options. Each that is not `known` gets a warning, or refuses the call. */
export interface OptionRules {
  readonly known: readonly string[];
  /** Advice on options that people expect, and that the call lacks. */
  readonly hints?: Readonly<Record<string, string>>;
  /**
   * Whether passing over the option could delete or overwrite more than was meant. `meant` is the
   * option that `name` is a slip for.
   */
  readonly refuses?: (name: string, options: Fields, meant?: string) => boolean;
}

// One object of options may serve several calls, so a call knows all that do it no harm.
const COMMON = [
  'storage',
  'ttl',
  'expiresAt',
  'onInvalid',
  'onValidationError',
  'boundary',
  'force',
];
const OF_WRITES = ['dataPath', ...COMMON, 'partialKey', 'value', 'timeout'];
const OF_ROWS = [...OF_WRITES, 'key', 'merge'];
const ALL = [...OF_ROWS, 'overwrite'];

const NARROWING = ['dataPath', 'storage', 'merge', 'boundary', 'overwrite'];

const TO_KEEP = 'To keep a value, use setDefaults';
const FOR_ANOTHER = 'Use forIdentity';
const WHOLE = 'An import takes all rows, whole';
const HINTS = {
  merge: 'To merge, use mergeData',
  overwrite: TO_KEEP,
  ifAbsent: TO_KEEP,
  key: 'For a field, use dataPath',
  user: FOR_ANOTHER,
  subject: FOR_ANOTHER,
};

/** For a call that removes and replaces nothing. */
export const HARMLESS: OptionRules = { known: ALL };

export const ROTATION: OptionRules = { known: ALL, refuses: narrowsMany };

export const FORCED_CLEANUP: OptionRules = {
  known: COMMON,
  refuses: (name, options) => options[name] !== '',
};

/** Any word may be meant to narrow a clear, unless it has been narrowed already. */
export const CLEAR: OptionRules = {
  known: [...COMMON, 'partialKey'],
  refuses: (name, options, meant) =>
    options['partialKey'] === undefined || SPARING.test(name) || narrows(name, options, meant),
};

/** For an import that replaces the values of `keys`, each of them whole. */
export function overwriteRules(keys: readonly string[]): OptionRules {
  return {
    known: [...COMMON, 'overwrite'],
    hints: { merge: WHOLE, dataPath: WHOLE, partialKey: WHOLE },
    refuses: (name, options, meant) =>
      name === 'partialKey'
        ? keys.some((key) => !key.startsWith(toPrefix(options[name])))
        : (NARROWING.includes(name) && !!options[name]) || narrowsMany(name, options, meant),
  };
}

/** For a write to one key, by a call or by a row of a batch. */
export function writeRules(
  operation: Edit['operation'],
  findSlot: () => Slot,
  isRow?: boolean,
): OptionRules {
  return {
    known: isRow ? OF_ROWS : OF_WRITES,
    hints: HINTS,
    refuses(name, options, meant) {
      // Before the slot is looked for, since that may fail for this very slip.
      if (narrows(name, options, meant)) return true;
      const { scope, key } = findSlot();
      const value = options[name];
      const id = name.replace(/Id$/, '');
      // A row without a value deletes its key, so any other field may be the value.
      if (isRow && operation !== 'remove' && !('value' in options)) return true;
      if (id === 'user' || id === 'subject') {
        return typeof value === 'string' && value !== (scope.address[id] ?? value);
      }
      if (name === 'key') return operation === 'remove' && (value ?? key) !== key;
      const spares =
        name === 'merge'
          ? value && operation === 'set'
          : (name === 'overwrite' ? value === false : name === 'ifAbsent' && value) &&
            operation !== 'remove' &&
            operation !== 'update';
      return !!spares && (!!scope.valueAt(key) || !scope.isCertain(key));
    },
  };
}

/** Whether a row does more than was meant, if the options that follow its batch are passed over. */
export function narrowsRow(options: Fields, row: Fields, { operation, slot }: Edit): boolean {
  return Object.entries(options).some(
    ([name, value]) =>
      value !== undefined &&
      row[name] === undefined &&
      (name === 'storage'
        ? value !== slot.scope.address.storage
        : name === 'dataPath' || writeRules(operation, () => slot).refuses?.(name, options)),
  );
}

/** Whether options that follow a user's id were meant to spare a part of that user's data. */
export function narrowsErase(options: unknown): boolean {
  return (
    isPlainObject(options) &&
    Object.keys(options).some(
      (name) =>
        options[name] &&
        !name.startsWith('user') &&
        (SPARING.test(name) || narrowsMany(name, options, name)),
    )
  );
}

function narrows(name: string, options: Fields, meant?: string): boolean {
  // A row of a batch may have its options in a field of their own, as other APIs want.
  const nested = Object(name === 'options' && options[name]) as object;
  return NARROWING.some((known) => known === meant || known in nested);
}

function narrowsMany(name: string, options: Fields, meant?: string): boolean {
  return meant === 'partialKey' || narrows(name, options, meant);
}
