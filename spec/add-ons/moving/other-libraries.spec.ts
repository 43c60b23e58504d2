// Runs the examples of the manual on what the real libraries saved, as recorded in Chromium.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as library from 'rx-context-store';
import { createTestDevice } from 'rx-context-store/testing';
import * as rxjs from 'rxjs';
import ts from 'typescript';
import * as zustand from 'zustand/vanilla';
import { HOUR, virtualTime } from '../../support/virtual-time';
import { oldStorage } from './support';

const read = (path: string) => readFileSync(join(__dirname, path), 'utf8');
const recorded = JSON.parse(read('other-libraries.json'));
const examples = [...read('../../../docs/migrating.md').matchAll(/^```[jt]s\n([^]*?)^```/gm)];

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
    rxjs,
    'zustand/vanilla': zustand,
    localforage: { default: forage },
    'idb-keyval': { keys: keyval.keys, get: keyval.getItem, del: keyval.removeItem },
  };
  const [, code] = examples.find(([, code]) => code.includes(words));
  const { outputText } = ts.transpileModule(code.replace(/^.*\/\/ saved earlier$/gm, ''), {
    compilerOptions: { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 },
  });
  const body = `return (async () => { ${outputText} })()`;

  await new Function('require', 'exports', 'localStorage', 'console', body)(
    (name) => modules[name],
    {},
    { getItem: (name) => device.localStorage.get(name) ?? null },
    { warn: () => undefined },
  );
  await tab.store.flush();
  await device.settle();
  const { store } = tab.reload();
  await store.ready();
  const all = (boundary = 'device', storage?) =>
    Object.fromEntries(
      Object.entries<any>(store.exportData(boundary, { storage })).map(([key, { data }]) => [
        key,
        data,
      ]),
    );
  const gone = Object.keys(recorded.localStorage).filter((name) => !device.localStorage.has(name));
  return { store, all, gone, forage, keyval };
}

describe('the manual moves over what was saved by', () => {
  it('zustand', async () => {
    const { all, gone } = await follow('old.state.theme');

    expect([all(), all('device', 'localStorage')]).toEqual([{ cart: ['tea'] }, { theme: 'dark' }]);
    expect(gone).toEqual(['shop']);
  });

  it('zustand, for a user', async () => {
    const { store, all, gone } = await follow('zustand/vanilla');
    expect(gone).toEqual(['shop']);

    store.activeUser = 'u-17';
    expect(all('user')).toEqual({ shop: { theme: 'dark', cart: ['tea'] } });
    store.activeUser = 'u-18';
    expect(all('user')).toEqual({});
  });

  it('redux-persist', async () => {
    const { all, gone } = await follow('persist:root');

    expect([all(), gone]).toEqual([{ cart: { items: ['tea'] }, language: 'nb' }, ['persist:root']]);
  });

  it.each([
    ['localstorage-slim', 'old.ttl', 'token', 'token', 'abc', 15],
    ['lscache', 'lscacheExpiry', 'lscache-rates', 'rates', { EUR: 1.1 }, 60],
  ])('%s, with its expiry', async (_, words, name, key, value, minutes) => {
    const { store, all, gone } = await follow(words);
    expect([all(), gone]).toEqual([{ [key]: value }, [name]]);
    expect(Math.ceil(store.getRemainingTtl('device', key) / 60_000)).toBe(minutes);

    const late = await follow(words, 2 * HOUR);
    expect([late.all(), late.gone]).toEqual([{}, [name]]);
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
