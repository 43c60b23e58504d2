/** @jest-environment node */
import { typeTests } from './compiler';

const imports = `import { inject } from '@angular/core';
  import { collection, ContextStore, type Entries, type Envelope } from 'rx-context-store';
  import { connectDevtools } from 'rx-context-store/devtools';
  import { ContextStoreProvider, useCollection, useContextStore, useData, useDataSuspense } from 'rx-context-store/react';
  import { z } from 'zod';`;

const entries = `export const entries = {
    device: { theme: { schema: z.enum(['light', 'dark']), default: 'light', storage: 'localStorage' } },
    user: { delivery: { schema: z.object({ address: z.object({ city: z.string() }), tags: z.array(z.string()) }) } },
  } satisfies Entries;`;

describe('with registered entries', () => {
  const { infers, accepts, rejects, completes } = typeTests(
    imports,
    `${entries}
    declare module 'rx-context-store' { interface Register { entries: typeof entries } }
    export const store: ContextStore = ContextStore.create({ entries });`,
  );

  infers(`store.getData('device', 'theme')`, `'light' | 'dark'`);
  infers(`inject(ContextStore).getData('device', 'theme')`, `'light' | 'dark'`);
  infers(`useContextStore().getDefault('device', 'theme')`, `'light' | 'dark'`);
  infers(`ContextStore.create().getData('device', 'theme')`, `any`);
  accepts(`const other = ContextStore.create({ strict: true, entries: { user: { a: { default: 1 } } } });
    for (const each of [store, other]) {
      connectDevtools(each);
      ContextStoreProvider({ store: each });
      collection<{ title: string }>(each, 'user', 'todos');
    }`);
  rejects(
    `const other: ContextStore = ContextStore.create({ entries: { user: { a: { default: 1 } } } })`,
  );

  infers(`useData('device', 'theme')[0]`, `'light' | 'dark'`);
  infers(`useData('device', 'theme')[2].envelope`, `Envelope<'light' | 'dark'> | undefined`);
  infers(`useDataSuspense('device', 'theme')[0]`, `'light' | 'dark'`);
  infers(`useData('user', 'delivery', { dataPath: 'address.city' })[0]`, `string | undefined`);
  infers(`useData('user', 'delivery', { dataPath: ['tags'], default: [] })[0]`, `string[]`);
  infers(`useData('user', 'other')[0]`, `any`);
  infers(`useData<number>('user', 'other')[0]`, `number | undefined`);
  infers(`useData<string[]>('user', 'other', { default: [] })[0]`, `string[]`);
  infers(`useData('user', 'other', { default: 0 })[0]`, `number`);
  infers(`useData('user', 'other', { default: false })[0]`, `boolean`);
  infers(`useData('user', 'other', { schema: z.date() })[0]`, `Date | undefined`);
  infers(`useData('user', 'other', { schema: z.enum(['a', 'b']), default: 'a' })[0]`, `'a' | 'b'`);
  infers(`useCollection<{ title: string }>('user', 'todos')[0][0].id`, `string`);
  accepts(`useData('device', 'theme')[1]((theme) => (theme === 'dark' ? 'light' : 'dark'))`);
  accepts(`useData('user', 'other', { default: 0 })[1]((count) => count + 1)`);
  accepts(`useData('user', 'other')[1]((count) => count + 1)`);
  rejects(`useData('device', 'theme')[1]('blue')`);
  rejects(`useData('device', 'theme', { default: 'blue' })`);
  rejects(`useData('user', 'delivery', { dataPath: 'address.town' })`);
  rejects(`useData('user', 'other', { default: 0 })[1]('text')`);
  rejects(`useData('user', 'other', { schema: z.number(), default: '' })`);
  rejects(`useCollection<{ title: string }>('user', 'todos')[1].add({ title: 1 })`);
  rejects(`useData('user', 'other', { schema: z.enum(['a', 'b']), default: 'c' })`);
  accepts(`const useNote = <K extends string>(key: K) => useData('user', key)`);
  accepts(
    `const useList = <T,>(key: string): T[] => useData<T[]>('user', key, { default: [] })[0]`,
  );
  completes(`useData('user', '|')`, ['delivery']);
  completes(`useData('user', '|', { ttl: '1d' })`, ['delivery']);
  completes(`store.getData('user', '|')`, ['delivery']);
  completes(`store.select('user', '|')`, ['delivery']);
  completes(`useData('user', 'delivery', { dataPath: '|' })`, ['address', 'tags']);
});

describe('with strict registered too', () => {
  const { infers, rejects } = typeTests(
    imports,
    `${entries}
    declare module 'rx-context-store' { interface Register { entries: typeof entries; strict: true } }
    export const store: ContextStore = ContextStore.create({ entries, strict: true });`,
  );

  infers(`useData('device', 'theme')[0]`, `'light' | 'dark'`);
  rejects(`useData('device', 'other')`);
  rejects(`inject(ContextStore).getData('device', 'other')`);
});
