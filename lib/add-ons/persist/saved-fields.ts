import { defineField, isArray, isCount, isObject, ownField, type Fields } from '../../model/kinds';
import type { Path } from '../../model/values/path';
import type { Settings } from './options';

type Choice = Pick<Settings, 'pick' | 'omit'>;

/** The part of a state that is saved. */
export function savedPart(state: Fields, choice: Choice): Fields {
  const fields = filterFields(state, (name) => isPicked(state, name, choice));
  return withOmittedFrom(undefined, fields, choice);
}

/** `state` with its saved part replaced by that of `source`. */
export function withSavedPart(state: Fields, source: Fields, choice: Choice): Fields {
  const taken = filterFields(
    source,
    (name) => isPicked(source, name, choice) && isPicked(state, name, choice),
  );
  const fields = filterFields(
    { ...state, ...taken },
    (name) => Object.hasOwn(taken, name) || !isPicked(state, name, choice),
  );
  return withOmittedFrom(state, fields, choice);
}

function isPicked(state: Fields, name: string, { pick }: Choice): boolean {
  return pick?.includes(name) ?? typeof ownField(state, name) !== 'function';
}

function filterFields(fields: Fields, keep: (name: string) => boolean): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => keep(name)));
}

function withOmittedFrom(source: unknown, fields: Fields, { omit }: Choice): Fields {
  return omit.reduce((target, path) => copyField(source, target, path) as Fields, fields);
}

/** A copy of `target` that has the field of `source` at `path`, or lacks it as `source` does. */
function copyField(source: unknown, target: unknown, path: Path): unknown {
  if (!isObject(target)) return target;
  const [name = '', ...rest] = path;
  const from = Object(source) as Fields;
  // A list that the initial state did not show, so the path could not be refused for it.
  if (isArray(target) && !isCount(Number(name))) {
    return target.map((row, index) => copyField(from[index], row, path));
  }
  const has = Object.hasOwn(target, name);
  if (!has && (rest.length > 0 || isArray(target) || !Object.hasOwn(from, name))) return target;
  // An instance keeps its class, for the entry's codec and its own toJSON().
  const copy = (isArray(target) ? [...target] : { ...target }) as Fields;
  Object.setPrototypeOf(copy, Object.getPrototypeOf(target) as object);
  if (rest.length > 0) defineField(copy, name, copyField(from[name], copy[name], rest));
  else if (Object.hasOwn(from, name)) defineField(copy, name, from[name]);
  else Reflect.deleteProperty(copy, name);
  return copy;
}
