import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Content } from '../../model/values/content';
import { fail } from '../../model/errors';
import { quote } from '../../model/kinds';
import type { Patch } from '../../model/values/patch';
import { readPath, type Path } from '../../model/values/path';
import type { OnInstance } from '../../model/values/value-walk';
import { fromContent, toContent } from './convert';
import type { Entry, Issues, OnIssues } from './entry';

const MAX_NAMED_ISSUES = 5;

/** What reads give: what the schema makes of the saved content. Throws if it is invalid. */
export function shownContent(
  entry: Entry | undefined,
  saved: Content,
  onIssues?: OnIssues,
): Content {
  if (!entry?.schema) return saved;
  const output = toContent(
    entry,
    parse(entry, entry.schema, fromContent(entry, saved), onIssues),
    undefined,
    saved,
  );
  return output.equals(saved) ? saved : output;
}

/**
 * What to save for a write. That is the schema's output, so that what it strips stays off the
 * disk. But reads run the schema too, so where a second run would change it again, it is the input.
 */
export function savedContent(
  entry: Entry | undefined,
  value: unknown,
  onIssues?: OnIssues,
  onInstance?: OnInstance,
  previous?: Content,
): Content {
  if (!entry?.schema) return toContent(entry, value, onInstance, previous);
  const output = toContent(
    entry,
    parse(entry, entry.schema, value, onIssues),
    onInstance,
    previous,
  );
  const again = run(entry.schema, fromContent(entry, output));
  if (!again.issues && toContent(entry, again.value, undefined, output).equals(output)) {
    return output;
  }
  const input = toContent(entry, value, onInstance);
  // Refuses what would not read back, such as a class instance without a codec.
  shownContent(entry, input, onIssues);
  return input;
}

/** Checks a patched value whose other parts have yet to load, so only the patched part counts. */
export function checkPart(
  entry: Entry | undefined,
  value: unknown,
  patch: Patch,
  onIssues?: OnIssues,
): void {
  if (!entry?.schema || value === undefined) return;
  const issues = run(entry.schema, value).issues?.filter((issue) => {
    const path = pathOf(issue);
    const inside = patch.path.every((segment, index) => segment === path[index]);
    if (patch.operation !== 'merge') return inside;
    const rest = path.slice(patch.path.length);
    return inside && rest.length > 0 && readPath(patch.value, rest) !== undefined;
  });
  if (issues?.length) refuse(entry, issues, value, onIssues);
}

function parse(
  entry: Entry,
  schema: StandardSchemaV1,
  value: unknown,
  onIssues: OnIssues | undefined,
): unknown {
  const result = run(schema, value);
  return result.issues ? refuse(entry, result.issues, value, onIssues) : result.value;
}

function run(schema: StandardSchemaV1, value: unknown): StandardSchemaV1.Result<unknown> {
  const result = schema['~standard'].validate(value);
  if (!('then' in result)) return result;
  result.catch(() => undefined);
  return fail('invalid-argument', 'The schema is asynchronous. Declare a synchronous one.');
}

function refuse(
  entry: Entry,
  issues: Issues,
  value: unknown,
  onIssues: OnIssues | undefined,
): never {
  onIssues?.(entry.key, issues, value);
  // Some libraries quote the value in an issue's message, so only the paths are told.
  const paths = [...issues].slice(0, MAX_NAMED_ISSUES).map((issue) => pathOf(issue).join('.'));
  const where = paths.some(Boolean) ? ` at ${paths.map(quote).join(', ')}` : '';
  return fail(
    'validation-failed',
    `The value fails its schema${where}. onValidationError gets the details.`,
  );
}

function pathOf({ path = [] }: StandardSchemaV1.Issue): Path {
  return Array.from(path, (segment) => String(typeof segment === 'object' ? segment.key : segment));
}
