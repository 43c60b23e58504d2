import type { Untyped } from '../../api/entries';
import type { Writes } from '../../api/writes';
import { isWithin } from '../../entries/spaces';
import type { Scope } from '../../graph/scope';
import { belongsTo } from '../../model/address';
import { mustBe, toBoundary, toFunction, toPrefix, toRows, toStorage } from '../../model/arguments';
import { fail, type Warn } from '../../model/errors';
import { isPlainObject, type Fields } from '../../model/kinds';
import { parsePath, WHOLE } from '../../model/path';
import { STORAGES } from '../../model/places';
import type { Slot } from '../../reading/slot';
import type { View } from '../../reading/view';
import { editOf, type Edit } from '../../writing/edit';
import type { Clear } from '../../writing/removals';
import type { Write } from '../../writing/writer';
import { toLifetime, toOnIssues, type Guard, type Risk } from './guard';

type WriteCalls = Omit<Writes<Untyped, Untyped>, 'importData'>;

export function writeCalls(
  view: View,
  guard: Guard,
  write: Write,
  clear: Clear,
  loadedScopes: () => Scope[],
  cleanup: (scope: Scope, isForced: boolean) => number,
): WriteCalls {
  const { attempt, options: optionsOf } = guard;

  const submit = (call: string, key: unknown, edits: () => Edit[]): boolean =>
    attempt(view, call, key, false, () => {
      write(edits());
      return true;
    });

  function edit(
    operation: Edit['operation'],
    boundary: unknown,
    key: unknown,
    value: unknown,
    given: unknown,
    risk: Risk = 'replaces',
  ): Edit {
    const options = optionsOf(given, risk);
    if (operation === 'merge' && !isPlainObject(value)) {
      fail('invalid-value', 'Only a plain object can be merged.');
    }
    const path = parsePath(options['dataPath']);
    const onIssues = toOnIssues(options);
    const slot = view.slot(boundary, key, options['storage']);
    if (given) requireNoLess(operation, slot, options, guard.warn);
    return editOf(view, slot, operation, path, value, toLifetime(options), onIssues);
  }

  const rowEdit = (operation: Edit['operation'], row: Fields, value?: unknown): Edit =>
    edit(
      operation,
      row['boundary'],
      row['key'],
      value,
      row,
      operation === 'remove' || 'value' in row ? 'replaces' : 'no value',
    );

  return {
    setData: (boundary, key, value, options) =>
      submit('setData', key, () => [edit('set', boundary, key, value, options)]),

    updateData: (boundary, key, update, options) =>
      submit('updateData', key, () => [
        edit('update', boundary, key, toFunction(update, 'update'), options),
      ]),

    mergeData: (boundary, key, partial, options) =>
      submit('mergeData', key, () => [edit('merge', boundary, key, partial, options)]),

    deleteData: (boundary, key, options) =>
      submit('deleteData', key, () => [edit('remove', boundary, key, undefined, options)]),

    batchSet: (rows) =>
      submit('batchSet', undefined, () =>
        toRows(rows).map((row) => rowEdit(row['merge'] ? 'merge' : 'set', row, row['value'])),
      ),

    batchDelete: (rows) =>
      submit('batchDelete', undefined, () => toRows(rows).map((row) => rowEdit('remove', row))),

    setDefaults: (boundary, values: unknown, given) =>
      submit('setDefaults', undefined, () => {
        const options = optionsOf(given);
        view.scope(boundary, options['storage']);
        if (!isPlainObject(values)) mustBe('values', 'a plain object');
        return Object.entries(values)
          .filter(([, value]) => value !== undefined)
          .map(([key, value]) => {
            const slot = view.slot(boundary, key, options['storage']);
            const whole = editOf(
              view,
              slot,
              'set',
              WHOLE,
              value,
              toLifetime(options),
              toOnIssues(options),
            );
            return { ...whole, ifAbsent: true };
          });
      }),

    clearData: (boundary, options) =>
      attempt(view, 'clearData', undefined, false, () => {
        const { storage, partialKey } = optionsOf(options, 'wholesale');
        const prefix = toPrefix(partialKey);
        const scopes = (storage === 'all' ? STORAGES : [storage]).map((one) =>
          view.scope(boundary, one),
        );
        for (const scope of scopes) clear(scope, prefix);
        return true;
      }),

    cleanup: (options) =>
      attempt(view, 'cleanup', undefined, 0, () => {
        const isForced = options?.force === true;
        const { boundary, storage, partialKey } = optionsOf(
          options,
          isForced ? 'wholesale' : 'safe',
        );
        if (isForced && partialKey) {
          fail('invalid-argument', 'There is no option "partialKey". Nothing was changed.');
        }
        if (boundary !== undefined) toBoundary(boundary);
        if (storage !== undefined) toStorage(storage);
        const isChosen = ({ address }: Scope): boolean =>
          (boundary ?? address.boundary) === address.boundary &&
          (storage ?? address.storage) === address.storage &&
          isWithin(address.space, view.space.path);
        return loadedScopes()
          .filter(isChosen)
          .reduce(
            (sum, scope) => sum + cleanup(scope, isForced && belongsTo(scope.address, view.signIn)),
            0,
          );
      }),
  };
}

/** Refuses an option of another call, where that asks this one to change less than it would. */
function requireNoLess(
  operation: Edit['operation'],
  { scope, key }: Slot,
  options: Fields,
  warn: Warn,
): void {
  const isSet = operation === 'set';
  const keepsOld = options['overwrite'] === false && (isSet || operation === 'merge');
  if (keepsOld || (isSet && options['merge'] === true)) {
    const message = 'There is no option "merge" or "overwrite". Use mergeData or setDefaults.';
    if (scope.valueAt(key) ?? !scope.isCertain(key)) fail('invalid-argument', message);
    warn('invalid-argument', message);
  }
  if (operation === 'remove' && (options['key'] ?? key) !== key) {
    fail('invalid-argument', 'There is no option "key". Did you mean "dataPath"?');
  }
  for (const name of ['user', 'subject'] as const) {
    const named = options[name] ?? options[`${name}Id`];
    if (typeof named === 'string' && named !== (scope.address[name] ?? named)) {
      fail('invalid-argument', `There is no option "${name}". Use forIdentity.`);
    }
  }
}
