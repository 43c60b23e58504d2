import type { Untyped } from '../../api/entries';
import type { Writes } from '../../api/writes';
import { isWithin } from '../../engine/entries/spaces';
import type { Scope } from '../../engine/graph/scope';
import { belongsTo } from '../../model/format/address';
import {
  mustBe,
  toBoundary,
  toFunction,
  toOptions,
  toPrefix,
  toRows,
  toStorage,
} from '../../model/options/arguments';
import { fail } from '../../model/errors';
import { isPlainObject } from '../../model/kinds';
import { parsePath, WHOLE } from '../../model/values/path';
import { STORAGES } from '../../model/places';
import type { Slot } from '../../engine/reading/slot';
import type { View } from '../../engine/reading/view';
import { editOf, type Edit } from '../../engine/writing/edit';
import type { Clear } from '../../engine/writing/removals';
import type { Write } from '../../engine/writing/writer';
import { toLifetime, toOnIssues, type Guard } from './guard';
import { CLEAR, FORCED_CLEANUP, narrowsRow, writeRules } from './option-rules';

type WriteCalls = Omit<Writes<Untyped, Untyped>, 'importData'>;

const IN_EACH_ROW = 'Give the options of a batch in each row.';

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
    isRow?: boolean,
  ): Edit {
    const findSlot = (): Slot => view.slot(boundary, key, toOptions(given)['storage']);
    const options = optionsOf(given, given ? writeRules(operation, findSlot, isRow) : undefined);
    if (operation === 'merge' && !isPlainObject(value)) {
      fail('invalid-value', 'Only a plain object can be merged.');
    }
    const path = parsePath(options['dataPath']);
    const onIssues = toOnIssues(options);
    return editOf(view, findSlot(), operation, path, value, toLifetime(options), onIssues);
  }

  /** `extra` may be an index, as when the call is handed to `forEach`. */
  function rowEdits(rows: unknown, extra: unknown, removes: boolean): Edit[] {
    const hasOptions = isPlainObject(extra);
    const edits = toRows(rows).map((row) => {
      const operation = removes ? 'remove' : row['merge'] ? 'merge' : 'set';
      const value = removes ? undefined : row['value'];
      const made = edit(operation, row['boundary'], row['key'], value, row, true);
      if (hasOptions && narrowsRow(extra, row, made)) fail('invalid-argument', IN_EACH_ROW);
      return made;
    });
    if (hasOptions) guard.warn('invalid-argument', IN_EACH_ROW);
    return edits;
  }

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

    batchSet: (rows: unknown, extra?: unknown) =>
      submit('batchSet', undefined, () => rowEdits(rows, extra, false)),

    batchDelete: (rows: unknown, extra?: unknown) =>
      submit('batchDelete', undefined, () => rowEdits(rows, extra, true)),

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
        const { storage, partialKey } = optionsOf(options, CLEAR);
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
        const { boundary, storage } = optionsOf(options, isForced ? FORCED_CLEANUP : undefined);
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
