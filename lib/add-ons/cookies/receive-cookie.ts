import { parse } from 'cookie-es';
import type { AnyDataApi } from '../../api';
import { fromContent } from '../../engine/entries/convert';
import type { Entry } from '../../engine/entries/entry';
import { savedContent } from '../../engine/entries/validate';
import { portOf } from '../../store/port';
import { fitsCookie, fromCookieText } from './cookie-text';

/**
 * Gives a server's store the value that a request's `Cookie` header has for a key. Anyone can send
 * any cookie, so a bad one is ignored and not logged.
 */
export function receiveCookie(store: AnyDataApi, key: string, header: string): void {
  const { declaration } = portOf(store, 'receiveCookie').entry('device', key, undefined);
  const text = parse(header)[key];
  const value = text === undefined ? undefined : fromCookieText(text);
  if (fitsCookie(value) && isValid(declaration, value)) store.setData('device', key, value);
}

/** Without a schema, the entry has the type of its default. */
function isValid(entry: Entry | undefined, value: unknown): boolean {
  try {
    savedContent(entry, value);
  } catch {
    return false;
  }
  const usual = entry?.schema ? null : (fromContent(entry, entry?.default) ?? null);
  return usual === null || typeof usual === typeof value;
}
