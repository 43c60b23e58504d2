// A cookie holds its value as JSON, except that a string has quotes only where it needs them.

export const MAX_LENGTH = 256;

export type CookieValue = string | number | boolean;

export function fitsCookie(value: unknown): value is CookieValue {
  if (typeof value === 'string') return value.length <= MAX_LENGTH;
  return typeof value === 'boolean' || Number.isFinite(value);
}

export function toCookieText(value: CookieValue): string {
  return typeof value === 'string' && fromCookieText(value) === value
    ? value
    : JSON.stringify(value);
}

export function fromCookieText(text: string): CookieValue {
  try {
    const value: unknown = JSON.parse(text);
    return fitsCookie(value) ? value : text;
  } catch {
    return text;
  }
}
