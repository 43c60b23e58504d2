import type { AnyDataApi, ImportResult } from '../../api';
import { fromContent } from '../../engine/entries/convert';
import type { Entry } from '../../engine/entries/entry';
import { withDefaults } from '../../engine/entries/fill-defaults';
import { migrate } from '../../engine/entries/migrate';
import type { View } from '../../engine/reading/view';
import { requestOf } from '../../engine/writing/request';
import { about, fail, StoreError, toStoreError } from '../../model/errors';
import type { Version } from '../../model/format/record';
import { hasFields, type Fields } from '../../model/kinds';
import { Content } from '../../model/values/content';
import { WHOLE } from '../../model/values/path';
import { deserializeRows } from '../../model/values/serialize';
import type { Context } from './context';
import { toOnIssues } from './guard';
import { toImportRow } from './import-row';
import { IMPORT, overwriteRules } from './option-rules';

export function importCall(
  view: View,
  { guard, platform, writer }: Context,
): AnyDataApi['importData'] {
  const { clock, log } = platform;

  /** Returns why the row was passed over, where that is no fault. */
  function importRow(
    boundary: unknown,
    key: string,
    envelope: unknown,
    options: Fields,
  ): string | undefined {
    const slot = view.slot(boundary, key, options['storage']);
    const now = clock.now();
    const { data, expiry, version, kept } = toImportRow(envelope, now);
    // On an unconfirmed clock it is imported, since the server may disagree.
    if ((expiry ?? Infinity) <= now && clock.isConfirmed) return 'It has expired.';

    const { entry } = slot;
    const value = entry ? toCurrent(entry, data, version) : data;
    const lifetime =
      expiry === undefined ? undefined : expiry === null ? { ttl: null } : { at: expiry };
    const request = requestOf(view, slot, 'set', WHOLE, value, lifetime, toOnIssues(options));
    const written = writer.write([
      { ...request, ifAbsent: options['overwrite'] !== true, imported: { ...kept, version } },
    ]);
    return written > 0 ? undefined : 'The key exists. Pass overwrite: true to replace it.';
  }

  return (boundary, data: unknown, given) => {
    const result: ImportResult = { imported: [], skipped: [] };
    return guard.attempt(view, 'importData', undefined, result, () => {
      const rows = typeof data === 'string' ? deserializeRows(data) : data;
      if (!hasFields(rows)) {
        fail('invalid-value', 'The data must be a record of envelopes, or its text.');
      }
      const keys = Object.keys(rows);
      const options = guard.options(given, given?.overwrite ? overwriteRules(keys) : IMPORT);
      // It may be a character that was really saved, so it is told and not refused.
      if (typeof data === 'string' && data.includes('\ufffd')) {
        const message =
          'importData: The text holds U+FFFD, so characters were probably lost. Was the file saved as UTF-8?';
        log.write(new StoreError('damaged', message));
      }
      let firstError: unknown;
      for (const key of keys) {
        try {
          const reason = importRow(boundary, key, rows[key], options);
          if (reason) result.skipped.push({ key, reason });
          else result.imported.push(key);
        } catch (error) {
          firstError ??= about('Skipped', key, error);
          result.skipped.push({ key, reason: toStoreError(error).message });
        }
      }
      // One report will do: the result has the reason for each row.
      if (firstError) throw toStoreError(firstError);
      return result;
    });
  };
}

/** The app's value for stored data of any version. */
function toCurrent(entry: Entry, data: unknown, version: Version | undefined): unknown {
  const content = Content.of(data, undefined, entry.onInstance);
  return fromContent(entry, withDefaults(entry, migrate(entry, { content, version }).content));
}
