// A user's changes to a record have the record's shape, without the fields that are unchanged.
// A list counts as one field, and a field that was removed is `undefined`.
import { isArray, isPlainObject, ownField, type Fields } from '../../model/kinds';
import { isEqual } from '../../model/values/equal';
import { rebase } from './rebase';

export function changesOf(from: Fields, to: Fields): Fields {
  const changes = Object.keys({ ...from, ...to }).flatMap((name): [string, unknown][] => {
    const [was, is] = [ownField(from, name), ownField(to, name)];
    if (isEqual(was, is)) return [];
    if (!isPlainObject(was) || !isPlainObject(is)) return [[name, is]];
    const inner = changesOf(was, is);
    return isEmpty(inner) ? [] : [[name, inner]];
  });
  return Object.fromEntries(changes);
}

export function isEmpty(changes: Fields): boolean {
  return Object.keys(changes).length === 0;
}

export function withChanges(record: Fields, changes: Fields): Fields {
  const fields = Object.entries({ ...record, ...changes }).flatMap(
    ([name, field]): [string, unknown][] => {
      if (!Object.hasOwn(changes, name)) return [[name, field]];
      const was = ownField(record, name);
      if (isPlainObject(was) && isPlainObject(field)) return [[name, withChanges(was, field)]];
      return field === undefined ? [] : [[name, field]];
    },
  );
  return Object.fromEntries(fields);
}

/**
 * The changes `last`, with each group and list of `record` that `next` is the first to change. The
 * step to `next` then edits inside those, and so merges with another tab's first change to them.
 */
export function widened(record: Fields, last: Fields, next: Fields): Fields {
  const added = Object.entries(next).flatMap(([name, field]): [string, unknown][] => {
    const was = ownField(record, name);
    const isNew = !Object.hasOwn(last, name);
    if (isArray(was) && isArray(field)) return isNew ? [[name, was]] : [];
    const before = isNew ? {} : last[name];
    const isGroup = isPlainObject(was) && isPlainObject(field) && isPlainObject(before);
    return isGroup ? [[name, widened(was, before, field)]] : [];
  });
  return { ...last, ...Object.fromEntries(added) };
}

/** Those of `changes` that touch no field of `others`. */
export function changesBeside(others: Fields, changes: Fields): Fields {
  const kept = Object.entries(changes).flatMap(([name, mine]): [string, unknown][] => {
    if (!Object.hasOwn(others, name)) return [[name, mine]];
    const theirs = others[name];
    return isPlainObject(theirs) && isPlainObject(mine)
      ? [[name, changesBeside(theirs, mine)]]
      : [];
  });
  return Object.fromEntries(kept);
}

/** `newer`, with the user's changes from `older` to `mine`. Where the two collide, the user's win. */
export function carryOver(older: unknown, mine: unknown, newer: unknown): unknown {
  if (isEqual(older, mine)) return newer;
  if (isArray(older) && isArray(mine) && isArray(newer)) {
    let collides = false as boolean;
    const rows = rebase(older, mine, newer, () => (collides = true), false);
    return collides ? mine : rows;
  }
  if (!isPlainObject(older) || !isPlainObject(mine) || !isPlainObject(newer)) return mine;
  const fields = Object.keys({ ...newer, ...mine }).map((name): [string, unknown] => [
    name,
    carryOver(ownField(older, name), ownField(mine, name), ownField(newer, name)),
  ]);
  return Object.fromEntries(
    fields.filter(([name, field]) => field !== undefined || isUndefinedIn(newer, name)),
  );
}

function isUndefinedIn(fields: Fields, name: string): boolean {
  return Object.hasOwn(fields, name) && fields[name] === undefined;
}
