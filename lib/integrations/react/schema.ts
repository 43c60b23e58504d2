import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { UseDataOptions } from './types';

/** No value is always valid: it is what a missing key reads as, and what deletes. */
export function check(
  key: string,
  value: unknown,
  schema: StandardSchemaV1 | undefined,
): StandardSchemaV1.Result<unknown> {
  if (!schema || value === undefined) return { value };
  const result = schema['~standard'].validate(value);
  if ('then' in result) throw new TypeError(`The schema for "${key}" must be synchronous.`);
  return result;
}

/** Issues may quote the value, so only the app's own handler gets them. */
export function reportInvalid(
  key: string,
  issues: readonly StandardSchemaV1.Issue[],
  value: unknown,
  { onValidationError }: UseDataOptions,
): void {
  if (onValidationError) onValidationError(key, issues, value);
  else {
    console.warn(
      `useData: a value of "${key}" fails its schema. Pass onValidationError to see why.`,
    );
  }
}
