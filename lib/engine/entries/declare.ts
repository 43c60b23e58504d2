import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Warn } from '../../model/errors';
import type { Version } from '../../model/format/record';
import { isCount, quote } from '../../model/kinds';
import { parseTtl } from '../../model/options/duration';
import {
  aBoolean,
  aFunction,
  anObject,
  expecting,
  named,
  oneOf,
  readOptions,
  withMethods,
} from '../../model/options/option-reader';
import { BOUNDARIES, STORAGES, type Boundary } from '../../model/places';
import { lossWarner } from '../../model/values/loss-warner';
import { toContent } from './convert';
import { Declared } from './declared';
import { ON_INVALID, type Entry } from './entry';

export type Declarations = Readonly<Record<Boundary, Declared>>;

const NONE = new Declared();
export const NO_ENTRIES: Declarations = { device: NONE, user: NONE, subject: NONE };

const aSchema = expecting<StandardSchemaV1>(
  'a Standard Schema',
  (value) =>
    typeof (value as Partial<StandardSchemaV1> | null)?.['~standard']?.validate === 'function',
);
const aVersion = expecting<Version>(
  'a whole number or a string',
  (value) => isCount(value) || typeof value === 'string',
);

/** Checks the `entries` option. Throws a `TypeError` that names the first malformed field. */
export function declare(entries: unknown, warn: Warn): Declarations {
  const declared = { ...NO_ENTRIES };
  for (const [name, group = {}] of Object.entries(named('entries', entries, anObject))) {
    const path = `entries.${name}`;
    const boundary = named(path, name, oneOf(BOUNDARIES));
    const keys = Object.entries(named(path, group, anObject));
    declared[boundary] = new Declared(keys.map(([key, one]) => toEntry(boundary, key, one, warn)));
  }
  return declared;
}

function toEntry(boundary: Boundary, key: string, declaration: unknown, warn: Warn): Entry {
  const path = `entries.${boundary}.${key}`;
  const losesClass = (at: string, kind: string): void =>
    warn(
      'invalid-value',
      `${path}: The default${at && ` at ${quote(at)}`} is a ${kind}, and loses its class. Declare a codec.`,
    );
  // One name for all users would hand the first user's item to whoever signs in.
  const anAdoption = expecting<Entry['adopt']>(
    'a function of the identity or, for the device, a name',
    (value) => typeof value === 'function' || (boundary === 'device' && typeof value === 'string'),
  );
  const fields = readOptions(
    declaration,
    path,
    {
      prefix: aBoolean,
      codec: withMethods<Entry['codec']>('encode', 'decode'),
      schema: aSchema,
      // The codec is checked first, since it stands above.
      default: (value) => toContent(declaration as Entry, value, losesClass),
      fillDefaults: aBoolean,
      storage: oneOf(STORAGES),
      ttl: parseTtl,
      version: aVersion,
      migrate: aFunction<Entry['migrate']>(),
      adopt: anAdoption,
      adoptExpiry: aFunction<Entry['adoptExpiry']>(),
      retired: aBoolean,
      onInvalid: oneOf(ON_INVALID),
    },
    warn,
  );
  if (fields.prefix && fields.adopt !== undefined) {
    throw new TypeError(`Malformed option "${path}.adopt": a prefix names no key to adopt into.`);
  }
  if (key.endsWith('*')) {
    const advice = `To cover many keys, declare ${quote(key.slice(0, -1))} with \`prefix: true\`.`;
    warn('invalid-argument', `${path}: The * is a part of the name, and no wildcard. ${advice}`);
  }
  return {
    key,
    ...fields,
    onInstance: lossWarner(key, warn),
  };
}
