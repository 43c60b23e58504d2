// Runs the examples of the manual on what the real libraries saved, as recorded in Chromium.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as library from 'rx-context-store';
import { createTestDevice } from 'rx-context-store/testing';
import { HOUR, virtualTime } from '../../support/virtual-time';
import { runExample } from './manual';
import { oldStorage } from './support';

const recorded = JSON.parse(readFileSync(join(__dirname, 'other-libraries.json'), 'utf8'));

const KINDS = { Date, Set, RegExp, Float32Array };
const database = (rows) => {
  const old = oldStorage({});
  for (const { key, kind, value } of rows) {
    old.items.set(key, kind in KINDS ? new KINDS[kind](value) : value);
  }
  return old;
};

/** Runs the example that contains `words`, `later` ms after the recording, and then reloads. */
async function follow(words: string, later = 0) {
  const { scheduler } = virtualTime();
  scheduler.frame = recorded.writtenAt + later;
  const device = createTestDevice({ scheduler });
  for (const item of Object.entries<string>(recorded.localStorage))
    device.localStorage.set(...item);
  const [forage, keyval] = [database(recorded.localforage), database(recorded['idb-keyval'])];
  let tab;
  const modules = {
    'rx-context-store': {
      ...library,
      ContextStore: { create: (options) => (tab = device.openTab(options)).store },
    },
    localforage: { default: forage },
    'idb-keyval': { keys: keyval.keys, get: keyval.getItem, del: keyval.removeItem },
  };
  const { entries } = await runExample(words, modules, {
    localStorage: { getItem: (name) => device.localStorage.get(name) ?? null },
    console: { warn: () => undefined },
  });
  tab ??= device.openTab({ entries });
  tab.store.activeUser = 'u-17';
  await tab.store.ready();
  await tab.store.flush();
  await device.settle();
  const { store } = tab.reload();
  store.activeUser = 'u-17';
  await store.ready();
  const all = (boundary = 'device') =>
    Object.fromEntries(
      Object.entries<any>(store.exportData(boundary)).map(([key, { data }]) => [key, data]),
    );
  const gone = Object.keys(recorded.localStorage).filter((name) => !device.localStorage.has(name));
  return { store, all, gone, forage, keyval };
}

describe('the manual moves over what was saved by', () => {
  it('zustand and redux-persist, for the first user alone', async () => {
    const { store, all, gone } = await follow('persist:root');

    expect(all('user')).toEqual({
      shop: { theme: 'dark', cart: ['tea'] },
      cart: { items: ['tea'] },
    });
    expect(gone).toEqual(['persist:root', 'shop']);
    store.activeUser = 'u-18';
    expect(all('user')).toEqual({});
  });

  it('localstorage-slim and lscache, with their expiries', async () => {
    const { store, all, gone } = await follow('old.ttl');
    const minutesOf = (key) => Math.ceil(store.getRemainingTtl('device', key) / 60_000);
    expect(all()).toEqual({ token: 'abc', rates: { EUR: 1.1 } });
    expect(gone).toEqual(['lscache-rates', 'token']);
    expect([minutesOf('token'), minutesOf('rates')]).toEqual([15, 60]);

    const late = await follow('old.ttl', 2 * HOUR);
    expect([late.all(), late.gone]).toEqual([{}, gone]);
  });

  it('localForage', async () => {
    const { all, forage } = await follow("from 'localforage'");

    expect(all()).toEqual({ drafts: ['Hello'], seen: new Date('2024-02-29T12:00:00Z') });
    expect([...forage.items.keys()]).toEqual(['samples']);
  });

  it('idb-keyval', async () => {
    const { all, keyval } = await follow("from 'idb-keyval'");

    expect([all(), [...keyval.items.keys()]]).toEqual([{ tags: new Set(['a']) }, [7, 'pattern']]);
  });
});
