import type { Untyped } from '../../api/entries';
import type { Writes } from '../../api/writes';
import { isWithin } from '../../engine/entries/spaces';
import type { Scope } from '../../engine/graph/scope';
import type { View } from '../../engine/reading/view';
import { requestOf, type WriteRequest } from '../../engine/writing/request';
import { fail } from '../../model/errors';
import { belongsTo } from '../../model/format/address';
import { isPlainObject, type Fields } from '../../model/kinds';
import {
  mustBe,
  toBoundary,
  toFunction,
  toPrefix,
  toRows,
  toStorage,
} from '../../model/options/arguments';
import { STORAGES } from '../../model/places';
import { parsePath, WHOLE } from '../../model/values/path';
import type { Context } from './context';
import { toLifetime, toOnIssues } from './guard';
import {
  CLEANUP,
  CLEAR,
  DEFAULTS,
  FORCED_CLEANUP,
  narrowsWrite,
  rowRules,
  writeRules,
  type Target,
} from './option-rules';

type WriteCalls = Omit<Writes<Untyped, Untyped>, 'importData'>;

const IN_EACH_ROW = 'Give the options of a batch in each row.';

export function writeCalls(view: View, context: Context): WriteCalls {
  const { guard, platform, memory, writer, features } = context;
  const { attempt, options: optionsOf } = guard;

  const submit = (call: string, key: unknown, requests: () => WriteRequest[]): boolean =>
    attempt(view, call, key, false, () => {
      writer.write(requests());
      return true;
    });

  const targetOf = (boundary: unknown, key: unknown): Target => ({
    key,
    user: boundary === 'device' ? null : view.signIn.user,
    subject: boundary === 'subject' ? view.signIn.subject : null,
  });

  function request(
    asked: WriteRequest['operation'],
    boundary: unknown,
    key: unknown,
    value: unknown,
    given: unknown,
    rules = writeRules,
  ): WriteRequest {
    const options = optionsOf(given, given ? rules(asked, targetOf(boundary, key)) : undefined);
    const operation = asked === 'set' && options['merge'] ? 'merge' : asked;
    if (operation === 'merge' && !isPlainObject(value)) {
      fail('invalid-value', 'Only a plain object can be merged.');
    }
    const path = parsePath(options['dataPath']);
    const onIssues = toOnIssues(options);
    const slot = view.slot(boundary, key, options['storage']);
    return requestOf(view, slot, operation, path, value, toLifetime(options), onIssues);
  }

  /** `extra` may be an index, as when the call is handed to `forEach`. */
  function rowRequests(operation: 'set' | 'remove', rows: unknown, extra: unknown): WriteRequest[] {
    const hasOptions = isPlainObject(extra);
    const requests = toRows(rows).map((row) => {
      const value = operation === 'set' ? row['value'] : undefined;
      const made = request(operation, row['boundary'], row['key'], value, row, rowRules);
      if (hasOptions && narrowsRow(extra, row, made)) fail('invalid-argument', IN_EACH_ROW);
      return made;
    });
    if (hasOptions) platform.log.warn('invalid-argument', IN_EACH_ROW);
    return requests;
  }

  /** Whether options that follow a batch ask to spare something that this row would change. */
  function narrowsRow(options: Fields, row: Fields, { operation, slot }: WriteRequest): boolean {
    const target = targetOf(row['boundary'], row['key']);
    return Object.entries(options)
      .filter(([name, value]) => value !== undefined && row[name] === undefined)
      .some(([name, value]) =>
        name === 'storage'
          ? value !== slot.scope.address.storage
          : narrowsWrite(operation, target, name, value),
      );
  }

  return {
    setData: (boundary, key, value, options) =>
      submit('setData', key, () => [request('set', boundary, key, value, options)]),

    updateData: (boundary, key, update, options) =>
      submit('updateData', key, () => [
        request('update', boundary, key, toFunction(update, 'update'), options),
      ]),

    mergeData: (boundary, key, partial, options) =>
      submit('mergeData', key, () => [request('merge', boundary, key, partial, options)]),

    deleteData: (boundary, key, options) =>
      submit('deleteData', key, () => [request('remove', boundary, key, undefined, options)]),

    batchSet: (rows: unknown, extra?: unknown) =>
      submit('batchSet', undefined, () => rowRequests('set', rows, extra)),

    batchDelete: (rows: unknown, extra?: unknown) =>
      submit('batchDelete', undefined, () => rowRequests('remove', rows, extra)),

    setDefaults: (boundary, values: unknown, given) =>
      submit('setDefaults', undefined, () => {
        const options = optionsOf(given, DEFAULTS);
        view.scope(boundary, options['storage']);
        if (!isPlainObject(values)) mustBe('values', 'a plain object');
        return Object.entries(values)
          .filter(([, value]) => value !== undefined)
          .map(([key, value]) => {
            const slot = view.slot(boundary, key, options['storage']);
            const whole = requestOf(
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
        for (const scope of scopes) writer.clear(scope, prefix);
        return true;
      }),

    cleanup: (options) =>
      attempt(view, 'cleanup', undefined, 0, () => {
        const isForced = options?.force === true;
        const { boundary, storage } = optionsOf(options, isForced ? FORCED_CLEANUP : CLEANUP);
        if (boundary !== undefined) toBoundary(boundary);
        if (storage !== undefined) toStorage(storage);
        const isChosen = ({ address }: Scope): boolean =>
          (boundary ?? address.boundary) === address.boundary &&
          (storage ?? address.storage) === address.storage &&
          isWithin(address.space, view.space.path);
        return memory.graph
          .loadedScopes()
          .filter(isChosen)
          .reduce(
            (sum, scope) =>
              sum +
              features.expiry.cleanup(scope, isForced && belongsTo(scope.address, view.signIn)),
            0,
          );
      }),
  };
}
