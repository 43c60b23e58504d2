import type { EntryInfo, Usage } from '../../api';
import type { Untyped } from '../../api/entries';
import type { Reads } from '../../api/reads';
import { fromContent } from '../../engine/entries/convert';
import { type Scope } from '../../engine/graph/scope';
import { liveKeys } from '../../engine/reading/live-keys';
import type { ReadOptions, ReadResult } from '../../engine/reading/reader';
import { isLocked, type Slot } from '../../engine/reading/slot';
import type { View } from '../../engine/reading/view';
import { about, noKey, noKeyError, type StoreError } from '../../model/errors';
import { toIso } from '../../model/instant';
import { defineField } from '../../model/kinds';
import { toBoundary, toKey, toOptions, toPrefix, toRows } from '../../model/options/arguments';
import type { Envelope } from '../../model/types';
import { parsePath } from '../../model/values/path';
import type { Context } from './context';
import { toOnInvalid, toOnIssues } from './guard';
import { EXPORT, READ, READ_ROW } from './option-rules';

const REFUSED = Symbol('refused');

export function readCalls(view: View, context: Context): Reads<Untyped, Untyped> {
  const { guard, features, settings } = context;
  const { clock, log } = context.platform;
  const { reader, versionsRead } = context.memory;
  const { attempt, options: optionsOf } = guard;

  const slotOf = (boundary: unknown, key: unknown, options: unknown): Slot =>
    view.slot(boundary, key, optionsOf(options)['storage']);

  function warnIfLoading({ loading, address }: Scope): void {
    if (!loading) return;
    const message = `${address.storage} was read before it had loaded. Await ready() first, or use select().`;
    log.warn('not-loaded', message, 'not-loaded');
  }

  function keysIn(scope: Scope, prefix: unknown): string[] {
    warnIfLoading(scope);
    return liveKeys(view, scope, toPrefix(prefix), clock);
  }

  /** Unlike a selector, a call says why it comes up empty. */
  function readable(slot: Slot): Slot {
    const { scope, key } = slot;
    if (isLocked(slot)) noKey();
    if (!scope.isCertain(key) && !scope.valueAt(key)) warnIfLoading(scope);
    return slot;
  }

  function getValue(boundary: unknown, key: unknown, options: unknown, isRow: boolean): Untyped {
    let invalid: StoreError | undefined;
    const value = attempt<unknown>(view, 'getData', key, REFUSED, () => {
      const fields = optionsOf(options, isRow ? READ_ROW : READ);
      const path = parsePath(fields['dataPath']);
      const wishes: ReadOptions = { onInvalid: toOnInvalid(fields), onIssues: toOnIssues(fields) };
      const slot = view.slot(boundary, key, fields['storage']);
      const { entry } = slot;
      const { shown, error } = versionsRead.read(readable(slot), wishes);
      const throws =
        !isRow && (wishes.onInvalid ?? entry?.onInvalid ?? settings.onInvalid) === 'throw';
      if (throws && error?.code === 'validation-failed') invalid = error;
      return fromContent(entry, shown ?? entry?.default, path);
    });
    if (invalid) throw invalid;
    // An entry's type promises its default even where the identity or the key is missing.
    return value === REFUSED ? getDefault(boundary, key, options) : value;
  }

  /** Silent: it works in any state, and other calls report a bad argument. */
  function getDefault(boundary: unknown, key: unknown, options?: unknown): Untyped {
    try {
      const entry = view.space.entries[toBoundary(boundary)].get(toKey(key));
      return fromContent(entry, entry?.default, parsePath(toOptions(options)['dataPath']));
    } catch {
      return undefined;
    }
  }

  function envelopeOf({ shown, record, version }: ReadResult, data: Untyped): Envelope | undefined {
    if (!shown || !record) return undefined;
    const { createdAt, updatedAt, expiry, appName, appVersion, sdkVersion } = clock.correct(
      record.meta,
    );
    return {
      data: data as unknown,
      expiry: expiry === null ? null : toIso(expiry),
      createdAt: toIso(createdAt),
      updatedAt: toIso(updatedAt),
      appName,
      appVersion,
      sdkVersion,
      ...(version !== undefined && { version }),
    };
  }

  return {
    getDefault,
    getData: (boundary, key, options): Untyped => getValue(boundary, key, options, false),

    batchGet: (rows): Untyped =>
      attempt(view, 'batchGet', undefined, [], () =>
        toRows(rows).map((row) => {
          const { boundary, key } = row;
          return { boundary, key, value: getValue(boundary, key, row, true) as unknown };
        }),
      ),

    getDataMetadata: (boundary, key, options) =>
      attempt(view, 'getDataMetadata', key, undefined, () => {
        const slot = readable(slotOf(boundary, key, options));
        const result = versionsRead.read(slot);
        return envelopeOf(result, fromContent(slot.entry, result.shown));
      }),

    hasData: (boundary, key, options) =>
      attempt(view, 'hasData', key, false, () => {
        const slot = readable(slotOf(boundary, key, options));
        const path = parsePath(toOptions(options)['dataPath']);
        const { shown } = reader.read(slot);
        return path.length > 0 ? fromContent(slot.entry, shown, path) !== undefined : !!shown;
      }),

    getRemainingTtl: (boundary, key, options) =>
      attempt(view, 'getRemainingTtl', key, null, () => {
        const { shown, record } = reader.read(readable(slotOf(boundary, key, options)));
        const expiry = shown && record ? clock.expiryOf(record.meta) : null;
        return expiry === null ? null : Math.max(0, expiry - clock.now());
      }),

    getEntryInfo: (boundary, key, options) =>
      attempt<EntryInfo>(view, 'getEntryInfo', key, { state: 'absent', bytes: 0 }, () => {
        const slot = slotOf(boundary, key, options);
        const { state, record } = reader.read(slot);
        return {
          state: slot.scope.isCertain(slot.key) ? state : 'loading',
          bytes: slot.scope.bytesOf(record),
        };
      }),

    findKeys: (boundary, prefix, options) =>
      attempt(view, 'findKeys', undefined, [], () =>
        keysIn(view.scope(boundary, optionsOf(options)['storage']), prefix),
      ),

    exportData: (boundary, options) =>
      attempt(view, 'exportData', undefined, {}, () => {
        const { storage, partialKey } = optionsOf(options, EXPORT);
        const scope = view.scope(boundary, storage);
        const slots = keysIn(scope, partialKey).map((key) => view.slotIn(scope, key));
        if (slots.some(isLocked)) log.report(about('exportData', undefined, noKeyError()));
        const envelopes = {};
        for (const slot of slots) {
          const result = versionsRead.read(slot);
          // The stored form, since that is what `migrate` and a codec expect back.
          const envelope = envelopeOf(result, result.saved?.copy());
          if (envelope) defineField(envelopes, slot.key, envelope);
        }
        return envelopes;
      }),

    getUsage(options) {
      const nothing = {
        backend: 'none',
        usedBytes: 0,
        itemCount: 0,
        freeBytes: null,
        maxBytes: null,
      };
      return attempt<Usage>(view, 'getUsage', undefined, nothing, () =>
        features.sizeLimit.usage(
          view.signIn,
          view.storageFor(undefined, optionsOf(options)['storage']),
        ),
      );
    },
  };
}
