/** @jest-environment node */
import { typeTests } from '../../api/compiler';

const { infers, accepts, rejects } = typeTests(
  `import { signal } from '@angular/core';
  import { of } from 'rxjs';
  import { cached, ContextStore } from 'rx-context-store';
  import { injectCached } from 'rx-context-store/angular';
  import { createSession } from 'rx-context-store/session';
  import { z } from 'zod';`,
  `export const entries = { user: { size: { schema: z.enum(['s', 'm']), default: 's' } } } as const;
  declare module 'rx-context-store' { interface Register { entries: typeof entries } }
  export const store = ContextStore.create({ entries });
  export const strict = ContextStore.create({ entries, strict: true });`,
);

infers(`cached(store, 'user', 'size', async () => 'm' as const).get()`, `Promise<'s' | 'm'>`);
infers(
  `cached(store, 'user', 'other', ({ user }) => of([user])).get()`,
  `Promise<(string | null)[]>`,
);
infers(`cached<number>(store, 'user', 'other', () => of(1)).get()`, `Promise<number>`);
rejects(`cached(store, 'user', 'size', async () => 1)`);
rejects(`cached(strict, 'user', 'other', async () => 1)`);

infers(`injectCached('user', 'size', () => of('m' as const)).value()`, `'s' | 'm' | undefined`);
infers(
  `injectCached('user', signal('a'), ({ key }) => of(key.length)).value()`,
  `number | undefined`,
);
accepts(`injectCached('user', signal<string | undefined>('a'), ({ key }) => of(key.length))`);
accepts(`const a = injectCached('user', 'a', () => of(1)); if (a.hasValue()) a.value().toFixed()`);
rejects(`injectCached('user', 'size', async () => 1)`);

accepts(`createSession(strict, { fetchKey: ({ user }) => of(user), idle: '5m' })`);
rejects(`createSession(store, { fetchKey: async () => undefined })`);
