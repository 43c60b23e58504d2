/** @jest-environment node */
import { typeTests } from '../../api/compiler';

const imports = `import { inject, signal, type WritableSignal } from '@angular/core';
  import { ContextStore } from 'rx-context-store';
  import { injectData, provideContextStore } from 'rx-context-store/angular';
  import { z } from 'zod';`;

const registered = (more = '') => `export const entries = {
    device: { theme: { schema: z.enum(['light', 'dark']), default: 'light' }, visits: { default: 0 } },
    user: { delivery: { schema: z.object({ address: z.object({ city: z.string() }) }) } },
  } as const;
  declare module 'rx-context-store' { interface Register { entries: typeof entries; ${more} } }`;

describe('with registered entries', () => {
  const { infers, accepts, rejects, completes } = typeTests(imports, registered());

  infers(`inject(ContextStore).getData('device', 'theme')`, `'light' | 'dark'`);
  rejects(`inject(ContextStore).select('user', 'delivery', 'address.town')`);

  infers(`injectData('device', 'theme')()`, `'light' | 'dark'`);
  infers(`injectData('device', 'visits', { ttl: '1d' })()`, `number`);
  infers(`injectData('user', 'delivery', 'address.city', { ttl: '1d' })()`, `string | undefined`);
  infers(`injectData('user', 'delivery', ['address', 'city'])()`, `string | undefined`);
  infers(`injectData('user', 'delivery', { dataPath: 'address.city' })()`, `string | undefined`);
  infers(`injectData('device', signal<'theme'>('theme'))()`, `'light' | 'dark'`);
  infers(`injectData('device', () => 'visits' as const)()`, `number`);
  infers(`injectData<string[]>('user', signal('undeclared'))()`, `string[] | undefined`);
  infers(`injectData('device', 'theme').set('dark')`, `boolean`);
  infers(`injectData('device', 'visits').update((visits) => visits + 1)`, `boolean`);
  accepts(`const visits: WritableSignal<number> = injectData('device', 'visits')`);
  accepts(`injectData('device', 'theme').set(undefined)`);
  rejects(`injectData('device', 'theme').set('sepia')`);
  rejects(`injectData('device', 'visits').update(String)`);
  rejects(`injectData('user', 'delivery', 'address.city').set(4)`);
  rejects(`injectData('user', 'delivery', 'address.town')`);
  rejects(`const visits: WritableSignal<string> = injectData('device', 'visits')`);
  rejects(`injectData('user', 'delivery', { dataPath: 'address.town' })`);
  rejects(`injectData('user', 'delivery', { storage: 'disk' })`);
  infers(`injectData<string>('user', 'other', { ttl: '1d' })()`, `string | undefined`);
  infers(`injectData<string>('user', 'other', 'a.b', { ttl: '1d' })()`, `string | undefined`);
  completes(`injectData('device', '|')`, ['theme', 'visits']);
  completes(`injectData('user', 'delivery', 'address.|')`, ['address.city']);

  accepts(`provideContextStore({ entries }); provideContextStore(() => ({ entries }))`);
  rejects(`provideContextStore({ entries: { device: { visits: { default: 'none' } } } })`);
});

describe('with registered, strict entries', () => {
  const { accepts, rejects } = typeTests(imports, registered('strict: true'));

  accepts(`provideContextStore({ entries, strict: true }); injectData('device', 'visits')`);
  rejects(`injectData('device', 'undeclared')`);
  rejects(`injectData('device', signal('any string'))`);
});

describe('with nothing registered', () => {
  const { infers, accepts } = typeTests(imports, `export const key = signal('a');`);

  accepts(`provideContextStore({ strict: true, entries: { device: { visits: { default: 0 } } } })`);
  infers(`injectData('user', key, 'any.path')()`, `any`);
  infers(`injectData<number>('user', key, 'any.path')()`, `number | undefined`);
  infers(`inject(ContextStore).getData<number>('user', 'a')`, `number | undefined`);
});
