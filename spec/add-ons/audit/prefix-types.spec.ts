/** @jest-environment node */
import { typeTests } from '../../api/compiler';

const { infers, accepts, rejects } = typeTests(
  `import { cached, ContextStore, eraseInactiveUsers, invalidate, inventory, type Entries } from 'rx-context-store';
  import { injectCached, injectDraft } from 'rx-context-store/angular';
  import { files } from 'rx-context-store/files';`,
  `export const entries = {
    user: {
      'a:': { prefix: true, default: '' },
      'a:n:': { prefix: true, default: 0 },
      'a:flag': { default: false },
      'draft:': { prefix: true, default: { title: '' } },
      'scan:': { prefix: true },
      plain: { prefix: false, default: 0 },
    },
  } satisfies Entries;
  declare module 'rx-context-store' { interface Register { entries: typeof entries; strict: true } }
  export const store = ContextStore.create({ entries, strict: true });
  export const loose = ContextStore.create({ entries, strict: false });
  export declare const id: string;`,
);

infers("store.getData('user', `a:${id}`)", 'string');
infers("store.getData('user', `a:n:${id}`)", 'number');
infers("store.getData('user', 'a:flag')", 'boolean');
infers("store.getData('user', 'a:flags')", 'string');
infers("loose.getData('user', `a:n:${id}`)", 'number');
infers("store.getData('user', `draft:${id}`, { dataPath: 'title' })", 'string');
rejects("store.setData('user', `a:n:${id}`, 'text')");
rejects("store.getData('user', 'plain:1')");
rejects("store.getData('user', id)");
rejects("store.getData('device', 'a:1')");
accepts("store.setDefaults('user', { 'a:1': 'text', 'a:flag': true, 'a:n:1': 1, plain: 1 })");
rejects("store.setDefaults('user', { 'draft:1': 1 })");
rejects("store.setDefaults('user', { other: 1 })");

infers("cached(store, 'user', `a:n:${id}`, async () => 1).get()", 'Promise<number>');
infers("injectCached('user', () => `a:n:${id}`, async () => 1).value()", 'number | undefined');
rejects("injectCached('user', () => `b:${id}`, async () => 1)");
accepts("injectDraft('user', () => `draft:${id}`, { title: '' })");
rejects("injectDraft('user', () => `draft:${id}`, { title: 1 })");
rejects("injectDraft('user', () => `drafts:${id}`, { title: '' })");

accepts("invalidate(store, 'user')");
accepts("invalidate(store, 'user', 'dra')");
accepts("invalidate(store, 'user', `draft:${id}`)");
accepts("invalidate(loose, 'user', 'other')");
rejects("invalidate(store, 'user', 'other')");

accepts("files(store, 'user').get(`scan:${id}`)");
accepts("files(loose, 'user').get(id)");
accepts(
  "files(store, 'user').list$.subscribe(([one]) => one && files(store, 'user').remove(one.key))",
);
rejects("files(store, 'user').get(`photo:${id}`)");

accepts('inventory(store)');
accepts("eraseInactiveUsers(store, '90d')");
