import { useCallback, useEffect, useInsertionEffect, useMemo, useRef } from 'react';
import { firstValueFrom } from 'rxjs';
import type { AnyContextStore, Boundary } from '../../index';
import { isObject, quote } from '../../model/kinds';
import { portOf } from '../../store/port';
import { callOptions, warnOfUnknown } from './options';
import { useOwner } from './owner';
import { useContextStore } from './provider';
import { check, reportInvalid } from './schema';
import { replayingSource, useSource } from './source';
import { copyOf, useStable } from './stable';
import type { UseData, UseDataOptions, UseDataResult } from './types';
import { useEnvelope } from './use-envelope';
import { write } from './write';

/**
 * A stored value as React state. It follows writes, expiry, other tabs and the identity. Until the
 * storage has loaded, and on the server, the value is the default.
 *
 * @example
 * const [theme, setTheme] = useData('device', 'theme', { default: 'light' });
 * const [city, setCity, { loaded }] = useData('user', 'delivery', { dataPath: 'address.city' });
 */
export const useData = ((boundary: Boundary, key: string, options?: UseDataOptions) =>
  useEntry(boundary, key, options ?? {}, false)) as UseData;

/**
 * As `useData`, but suspends while the storage loads. The server renders the default.
 *
 * @example
 * const [draft, setDraft] = useDataSuspense('user', 'draft', { default: '' });
 */
export const useDataSuspense = ((boundary: Boundary, key: string, options?: UseDataOptions) =>
  useEntry(boundary, key, options ?? {}, true)) as UseData;

/** A malformed lifetime must not keep a value from being removed. */
const NO_LIFETIME = { ttl: undefined, expiresAt: undefined };

/** Who has been given each instance in a default that cannot be copied. */
const ownersOf = new WeakMap<object, Set<string>>();

function useEntry(
  boundary: Boundary,
  key: string,
  options: UseDataOptions<unknown>,
  suspend: boolean,
): UseDataResult<unknown> {
  const store: AnyContextStore = useContextStore();
  const { storage, schema } = options;
  const dataPath = useStable(options.dataPath);

  const { values$, source } = useMemo(() => {
    const values$ = store.select<unknown>(boundary, key, { storage, dataPath });
    return { values$, source: replayingSource(store, values$) };
  }, [store, boundary, key, storage, dataPath]);

  const { state, value: stored } = useSource(source);
  const loaded = state === 'loaded';
  const getEnvelope = useEnvelope(store, boundary, key, storage);

  // What the hook hands out can be changed in place, so none of it passes to another owner.
  const owner = useOwner(store, boundary, isObject(options.default) || !!schema || !loaded);
  const result = useMemo(() => check(key, stored, schema), [key, stored, schema, owner]);
  const valid = result.issues ? undefined : result.value;
  // An inline schema or default is new on each render; what it gives need not be.
  const parsed = useStable(schema ? valid : undefined, [source, owner]);
  const declared = useMemo(
    (): unknown => (loaded ? undefined : store.getDefault(boundary, key, { dataPath })),
    [source, owner, loaded],
  );
  const saved = schema ? parsed : stored;
  const shown = loaded ? saved : declared;
  const isMissing = shown === undefined;
  const given = useStable(options.default, [source, owner, isMissing]);
  const fallback = useMemo(() => copyOf(given, owner), [given, source, owner, isMissing]);

  useEffect(() => {
    if (boundary === 'device') return;
    copyOf(given, owner, (part) => {
      const owners = ownersOf.get(part) ?? new Set();
      const isSecond = owners.size === 1 && !owners.has(owner);
      ownersOf.set(part, owners.add(owner));
      if (!isSecond) return;
      const message = `useData ${quote(key)}: Two users were given a default with an instance that cannot be copied. Write the default inline.`;
      portOf(store, 'useData').log.warn('invalid-value', message);
    });
  }, [given, source, owner]);

  // The options of one key must never reach the setter of another, so each key has its own holder.
  const latest = useMemo(() => ({ options }), [source]);
  useInsertionEffect(() => {
    latest.options = options;
  });

  useEffect(() => warnOfUnknown(store, options), [source]);

  const reported = useRef<unknown>(undefined);
  useEffect(() => {
    if (result.issues && !Object.is(reported.current, stored)) {
      reportInvalid(key, result.issues, stored, latest.options);
    }
    reported.current = result.issues ? stored : undefined;
  }, [key, result, stored, latest]);

  const set = useCallback(
    (next: unknown) => write(store, boundary, key, next, latest.options),
    [store, boundary, key, latest],
  );
  const remove = useCallback(
    () => store.deleteData(boundary, key, { ...callOptions(latest.options), ...NO_LIFETIME }),
    [store, boundary, key, latest],
  );
  const details = useMemo(
    () => ({
      loaded,
      remove,
      get envelope() {
        return getEnvelope();
      },
    }),
    [loaded, remove, getEnvelope],
  );

  if (suspend && state === 'loading') {
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- React 18 has no `use`
    throw firstValueFrom(values$, { defaultValue: undefined });
  }
  return [isMissing ? fallback : shown, set, details];
}
