/** @jest-environment node */
import { typeTests } from '../../api/compiler';

const imports = `import { signal, type WritableSignal } from '@angular/core';
  import { FormArray, FormControl, FormGroup } from '@angular/forms';
  import { form } from '@angular/forms/signals';
  import { signalStore, withState } from '@ngrx/signals';
  import { withEntities } from '@ngrx/signals/entities';
  import { createFeature, createReducer } from '@ngrx/store';
  import { ContextStore, persist } from 'rx-context-store';
  import { injectDraft, persistForm } from 'rx-context-store/angular';
  import { withContextStore } from 'rx-context-store/ngrx-signals';
  import { providePersistedState } from 'rx-context-store/ngrx-store';
  import { BehaviorSubject } from 'rxjs';
  import { z } from 'zod';`;

const fixture = (more = '') => `export const entries = {
    user: {
      cart: { schema: z.object({ items: z.array(z.string()) }) },
      look: { schema: z.object({ theme: z.enum(['light', 'dark']) }) },
    },
  } as const;
  declare module 'rx-context-store' { interface Register { entries: typeof entries; ${more} } }
  export declare const store: ContextStore;
  export const initial = { items: [] as string[], pay: { card: '' }, open: false };
  const state$ = new BehaviorSubject(initial);
  export const host = { state$, restore: (state: typeof initial) => state$.next(state), initial };
  export const cart = createFeature({ name: 'cart', reducer: createReducer(initial) });
  export const group = new FormGroup({ card: new FormControl(''), rows: new FormArray<FormControl>([]) });`;

describe('the bindings, with registered entries', () => {
  const { infers, accepts, rejects } = typeTests(imports, fixture());

  accepts(`persist(store, 'user', 'cart', { ...host, pick: ['items'], omit: ['pay.card'] })`);
  accepts(`persist(store.namespace('shop'), 'user', 'any', { ...host, ttl: '1d' })`);
  accepts(`persist<typeof initial>(store, 'user', 'any', host)`);
  accepts(`persist(store, 'user', 'any', { ...host, restore: (state) => state.items.sort() })`);
  rejects(`persist(store, 'user', 'cart', { ...host, pick: ['item'] })`);
  rejects(`persist(store, 'user', 'cart', { ...host, omit: ['pay.crad'] })`);
  rejects(`persist(store, 'user', 'look', host)`);
  accepts(`persist(store, 'user', 'any', { ...host, pick: ['pay.card'], fillDefaults: true })`);
  accepts(
    `persist(store, 'user', 'any', { state$: new BehaviorSubject(1), restore: (n) => n.toFixed(), initial: 0 })`,
  );
  accepts(`providePersistedState({ name: 'ids', reducer: createReducer([1]) }, 'user')`);
  accepts(`injectDraft('user', 'any', { rows: [{ card: '' }] }, { omit: ['rows.*.card'] })`);
  rejects(`injectDraft('user', 'any', { rows: [{ card: '' }] }, { omit: ['rows.*.crad'] })`);
  accepts(
    `injectDraft('user', 'any', initial, { base: signal({ ...initial, id: 1 }), ask: true })`,
  );
  rejects(`injectDraft('user', 'any', initial, { base: signal({ open: 1 }) })`);
  infers(
    `((d) => d.connect(form(d)))(injectDraft('user', 'any', initial)).open().value()`,
    `boolean`,
  );
  infers(
    `persistForm(group, 'user', 'any').status()`,
    `'waiting' | 'empty' | 'offered' | 'active'`,
  );
  accepts(`persistForm(group, 'user', 'any', { rows: { rows: (row: { a: 1 }) => group } })`);

  accepts(`persist(store, 'user', 'cart', { ...host, initial: () => initial })`);
  rejects(`persist(store, 'user', 'cart', { ...host, initial: () => ({ items: 1 }) })`);
  infers(`injectDraft('user', 'any', () => initial, { omit: ['pay.card'] })()`, `typeof initial`);
  infers(
    `injectDraft('user', 'look', () => ({ theme: 'light' as const, pin: '' }))().pin`,
    `string`,
  );
  rejects(`injectDraft('user', 'look', () => ({ theme: 'sepia' as const }))`);
  accepts(`persistForm(group, 'user', 'any', { initial: () => ({ card: '' }) })`);
  rejects(`persistForm(group, 'user', 'any', { initial: () => ({ card: 1 }) })`);
  accepts(`providePersistedState(cart, 'user', { initial: () => ({ open: true }) })`);
  accepts(
    `signalStore(withState(initial), withContextStore('user', 'cart', { initial: () => ({ open: true }) }))`,
  );
  rejects(
    `signalStore(withState(initial), withContextStore('user', 'cart', { initial: () => ({ open: 1 }) }))`,
  );

  infers(`injectDraft('user', 'any', initial, { omit: ['pay.card'] })()`, `typeof initial`);
  infers(`injectDraft('user', signal('a'), { name: '' })()`, `{ name: string }`);
  infers(`injectDraft<{ n: 1 | 2 }>('user', 'any', { n: 1 })()`, `{ n: 1 | 2 }`);
  infers(`injectDraft('user', 'look', { theme: 'light', pin: '' })().theme`, `'light' | 'dark'`);
  infers(`injectDraft('user', 'look', { theme: 'light', pin: '' })().pin`, `string`);
  infers(`form(injectDraft('user', 'cart', { items: [] })).items().value()`, `string[]`);
  rejects(`injectDraft('user', 'look', { theme: 'sepia' })`);
  rejects(`injectDraft('user', 'any', { rows: [{ card: '' }] }, { omit: ['rows.card'] })`);

  accepts(`persistForm(group, 'user', 'any', { omit: ['card'], rows: { rows: () => group } })`);
  rejects(`persistForm(group, 'user', 'any', { omit: ['crad'] })`);
  rejects(`persistForm(group, 'user', 'cart')`);
  rejects(`persistForm(new FormControl({}), 'user', 'any')`);

  infers(
    `new (signalStore(withState(initial), withContextStore('user', 'cart', { pick: ['items'] })))().items()`,
    `string[]`,
  );
  accepts(`signalStore(withEntities<{ id: 1 }>(), withContextStore('user', signal('a')))`);
  rejects(`signalStore(withState(initial), withContextStore('user', 'any', { pick: ['item'] }))`);
  rejects(`signalStore(withState(initial), withContextStore('user', 'look'))`);

  accepts(`providePersistedState(cart, 'user', { pick: ['items'] })`);
  rejects(`providePersistedState(cart, 'user', { pick: ['item'] })`);
  rejects(`providePersistedState({ name: 'look', reducer: cart.reducer }, 'user')`);
});

describe('the bindings, with strict entries', () => {
  const { accepts, rejects } = typeTests(imports, fixture('strict: true'));

  accepts(`persist(store, 'user', 'cart', host); injectDraft('user', 'cart', initial)`);
  rejects(`persist(store, 'user', 'any', host)`);
  rejects(`injectDraft('user', 'any', initial)`);
  rejects(`signalStore(withState(initial), withContextStore('user', 'any'))`);
});
