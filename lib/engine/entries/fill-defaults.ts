import { isPlainObject } from '../../model/kinds';
import type { Content } from '../../model/values/content';
import { WHOLE } from '../../model/values/path';
import type { Entry } from './entry';

/** With `fillDefaults`, adds the fields that the default has and the content lacks, at any depth. */
export function withDefaults(entry: Entry | undefined, content: Content): Content {
  if (!entry?.fillDefaults || !entry.default) return content;
  const value = fill(content.value, entry.default.value);
  return value === content.value
    ? content
    : content.edited({ operation: 'set', path: WHOLE, value });
}

/** `saved` itself, if it lacks no field of `defaults`. */
export function fill(saved: unknown, defaults: unknown): unknown {
  if (saved === defaults || !isPlainObject(saved) || !isPlainObject(defaults)) return saved;
  let filled = saved;
  for (const [name, standIn] of Object.entries(defaults)) {
    const field = Object.hasOwn(saved, name) ? fill(saved[name], standIn) : standIn;
    if (!Object.is(field, saved[name])) filled = { ...filled, [name]: field };
  }
  return filled;
}
