import { belongsTo, type Scope } from '../../graph/scope';
import { fail } from '../../model/errors';
import { isPlainObject, type Fields } from '../../model/kinds';
import { parsePath, WHOLE } from '../../model/path';
import { STORAGES } from '../../model/places';
import type { Edit, Request } from '../engine/request';
import { isWithin } from '../engine/spaces';
import type { View } from '../view';
import {
  mustBe,
  toBoundary,
  toFunction,
  toOnIssues,
  toOptions,
  toPrefix,
  toRows,
  toStorage,
} from './arguments';

type Operation = Edit['operation'];

export function setData(
  view: View,
  boundary: unknown,
  key: unknown,
  value: unknown,
  options?: unknown,
): boolean {
  return write(view, 'setData', key, () => [
    toRequest(view, 'set', boundary, key, value, toOptions(options)),
  ]);
}

export function updateData(
  view: View,
  boundary: unknown,
  key: unknown,
  update: unknown,
  options?: unknown,
): boolean {
  return write(view, 'updateData', key, () => [
    toRequest(view, 'update', boundary, key, toFunction(update, 'update'), toOptions(options)),
  ]);
}

export function mergeData(
  view: View,
  boundary: unknown,
  key: unknown,
  partial: unknown,
  options?: unknown,
): boolean {
  return write(view, 'mergeData', key, () => [
    toRequest(view, 'merge', boundary, key, partial, toOptions(options)),
  ]);
}

export function deleteData(
  view: View,
  boundary: unknown,
  key: unknown,
  options?: unknown,
): boolean {
  return write(view, 'deleteData', key, () => [
    toRequest(view, 'remove', boundary, key, undefined, toOptions(options)),
  ]);
}

export function batchSet(view: View, rows: unknown): boolean {
  return write(view, 'batchSet', undefined, () =>
    toRows(rows).map((row) =>
      toRequest(
        view,
        row['merge'] ? 'merge' : 'set',
        row['boundary'],
        row['key'],
        row['value'],
        row,
      ),
    ),
  );
}

export function batchDelete(view: View, rows: unknown): boolean {
  return write(view, 'batchDelete', undefined, () =>
    toRows(rows).map((row) =>
      toRequest(view, 'remove', row['boundary'], row['key'], undefined, row),
    ),
  );
}

export function setDefaults(
  view: View,
  boundary: unknown,
  values: unknown,
  options?: unknown,
): boolean {
  return write(view, 'setDefaults', undefined, () => {
    const fields = toOptions(options);
    view.scope(boundary, fields['storage']);
    if (!isPlainObject(values)) mustBe('values', 'a plain object');
    const given = Object.entries(values).filter(([, value]) => value !== undefined);
    return given.map(([key, value]) => {
      const edit = {
        operation: 'set',
        path: WHOLE,
        value,
        ifAbsent: true,
        onIssues: toOnIssues(fields),
      } as const;
      return view.request(view.slot(boundary, key, fields['storage']), edit, fields);
    });
  });
}

export function clearData(view: View, boundary: unknown, options?: unknown): boolean {
  return view.attempt('clearData', undefined, false, () => {
    const { storage, partialKey } = toOptions(options);
    const prefix = toPrefix(partialKey);
    const scopes = (storage === 'all' ? STORAGES : [storage]).map((one) =>
      view.scope(boundary, one),
    );
    for (const scope of scopes) view.core.ledger.clear(scope, prefix);
    return true;
  });
}

export function cleanup(view: View, options?: unknown): number {
  return view.attempt('cleanup', undefined, 0, () => {
    const { boundary, storage, force } = toOptions(options);
    if (boundary !== undefined) toBoundary(boundary);
    if (storage !== undefined) toStorage(storage);
    const isChosen = ({ address }: Scope): boolean =>
      (boundary ?? address.boundary) === address.boundary &&
      (storage ?? address.storage) === address.storage &&
      isWithin(address.space, view.space.path);
    return view.core.housekeeper.cleanup(
      isChosen,
      (scope) => force === true && belongsTo(scope, view.session),
    );
  });
}

function write(view: View, call: string, key: unknown, requests: () => Request[]): boolean {
  return view.attempt(call, key, false, () => {
    view.core.writer.write(requests());
    return true;
  });
}

function toRequest(
  view: View,
  operation: Operation,
  boundary: unknown,
  key: unknown,
  value: unknown,
  options: Fields,
): Request {
  if (operation === 'merge' && !isPlainObject(value)) {
    fail('invalid-value', 'Only a plain object can be merged.');
  }
  const edit = {
    operation,
    value,
    path: parsePath(options['dataPath']),
    onIssues: toOnIssues(options),
  };
  return view.request(view.slot(boundary, key, options['storage']), edit, options);
}
