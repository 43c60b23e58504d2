/** @jest-environment node */
import { typeTests } from './compiler';

const { infers, accepts, rejects, completes } = typeTests(
  `import { type } from 'arktype';
  import { Boundary, classCodec, ContextStore, Storage, versions } from 'rx-context-store';
  import type { ContextStoreOptions, DataApi, Entries, Envelope, IContextStore } from 'rx-context-store';
  import type { Observable } from 'rxjs';
  import * as v from 'valibot';
  import { z } from 'zod';`,
  `export const Delivery = z.object({
    address: z.object({ city: z.string(), zip: z.number().optional() }),
    items: z.array(z.object({ price: z.number() })),
    at: z.date(),
    'a.b': z.boolean(),
  });
  export type Order = z.output<typeof Delivery>;
  export interface Tree { name: string; children: Tree[]; parent?: Tree | null }
  export type Json = string | number | null | Json[] | { [key: string]: Json };
  export type Shape = { kind: 'circle'; radius: number } | { kind: 'square'; side: number };
  export enum Size { small, large }
  export enum Tone { warm = 'w', cold = 'c' }
  export class Money { cents = 0; format() { return String(this.cents); } }
  export declare const text: string;
  export declare const index: number;
  export declare const boundary: Boundary;

  export const store = ContextStore.create({
    entries: {
      device: {
        theme: { schema: z.enum(['light', 'dark']), default: 'light', storage: 'localStorage', adopt: 'theme' },
        visits: { default: 0 },
        muted: { default: false },
        title: { default: '' },
        mode: { default: 'a' as 'a' | 'b' },
        size: { default: Size.small },
        tone: { default: Tone.warm },
        prefs: { default: { lang: 'en', tags: [] as string[], point: [0, ''] as [number, string] } },
        code: { ttl: '5m' },
        old: { retired: true },
      },
      user: {
        delivery: { schema: Delivery, version: 2, migrate: (old, from) => (from < 2 ? old.data : old) },
        vali: { schema: v.object({ tags: v.array(v.string()), n: v.optional(v.number(), 1) }) },
        ark: { schema: type({ name: 'string', 'age?': 'number' }) },
        length: { schema: z.string().transform((word) => word.length) },
        count: { schema: z.coerce.number() },
        tree: { default: { name: '', children: [] } as Tree },
        json: { default: null as Json },
        shape: { default: { kind: 'circle', radius: 1 } as Shape },
        scores: { default: {} as Record<string, { best: number }> },
        byId: { default: {} as Record<number, string> },
        open: { default: { extra: 1 as unknown } },
        price: { codec: classCodec(Money), adopt: ({ user }) => user },
        profile: versions().add(() => ({ name: '' })).add(({ name }) => ({ names: [name] })),
        spread: { ...versions().add(() => 1).add((n) => String(n)), ttl: '1d' },
      },
    },
  });
  export const strict = ContextStore.create({
    strict: true,
    entries: { device: { visits: { default: 0 } }, user: { name: { schema: z.string() } } },
  });
  export const loose = ContextStore.create();`,
);

describe('a declaration gives the type', () => {
  infers(`store.getData('device', 'theme')`, `'light' | 'dark'`);
  infers(`store.getData(Boundary.user, 'delivery')`, `Order | undefined`);
  infers(`store.getData('user', 'vali', { dataPath: 'n' })`, `number | undefined`);
  infers(`store.getData('user', 'ark')`, `{ name: string; age?: number } | undefined`);
  infers(`store.getData('user', 'length')`, `number | undefined`);
  infers(`store.getData('device', 'visits', { storage: Storage.memory })`, `number`);
  infers(`store.getData('device', 'muted')`, `boolean`);
  infers(`store.getData('device', 'title')`, `string`);
  infers(`store.getData('device', 'mode')`, `'a' | 'b'`);
  infers(`store.getData('device', 'size')`, `Size`);
  infers(`store.getData('device', 'tone')`, `Tone`);
  infers(`store.getData('user', 'price')`, `Money | undefined`);
  infers(`store.getData('user', 'profile')`, `{ names: string[] }`);
  infers(`store.getData('user', 'spread')`, `string`);
  infers(`store.getData('device', index ? 'visits' : 'title')`, `number | string`);
  infers(`store.getDataMetadata('device', 'visits')`, `Envelope<number> | undefined`);
  infers(`store.observeData('device', 'prefs', { dataPath: 'lang' })`, `Observable<string>`);
  infers(`store.forIdentity().getData('device', 'visits')`, `number`);
  infers(
    `store.exclusive('x', async (view) => view.getData('device', 'visits'))`,
    `Promise<number>`,
  );
  accepts(`store.addListener('id', 'device', 'visits', (visits) => visits.toFixed())`);
  rejects(`store.addListener('id', 'device', 'visits', (visits: string) => visits)`);
  rejects(`const wrong: string = store.getData('device', 'visits')`);
});

describe('paths', () => {
  infers(`store.select('user', 'delivery', 'address.city')`, `Observable<string | undefined>`);
  infers(
    `store.select('user', 'delivery', ['items', 0, 'price'])`,
    `Observable<number | undefined>`,
  );
  infers(`store.select('user', 'delivery', ['a.b'])`, `Observable<boolean | undefined>`);
  infers(
    `store.select('user', 'delivery', \`items.\${index}.price\`)`,
    `Observable<number | undefined>`,
  );
  infers(
    `store.select('user', 'delivery', ['items', index, 'price'])`,
    `Observable<number | undefined>`,
  );
  infers(`store.select('device', 'prefs', 'lang', { storage: 'memory' })`, `Observable<string>`);
  infers(`store.select('device', 'prefs', { dataPath: 'lang' })`, `Observable<string>`);
  infers(`store.select('device', 'visits', { storage: 'memory' })`, `Observable<number>`);
  infers(
    `store.select('device', 'visits', undefined, { storage: 'memory' })`,
    `Observable<number>`,
  );
  infers(`store.select('device', 'prefs', 'tags.0')`, `Observable<string | undefined>`);
  infers(`store.select('device', 'prefs', 'point.1')`, `Observable<string>`);
  infers(
    `store.select('user', 'tree', 'children.0.parent.children.3.name')`,
    `Observable<string | undefined>`,
  );
  infers(`store.select('user', 'json', 'a.0.b')`, `Observable<Json | undefined>`);
  infers(`store.select('user', 'shape', 'radius')`, `Observable<number | undefined>`);
  infers(`store.select('user', 'scores', 'ann.best')`, `Observable<number | undefined>`);
  infers(`store.select('user', 'scores', ['x' + text, 'best'])`, `Observable<number | undefined>`);
  infers(`store.select('user', 'scores', \`\${text}.best\`)`, `Observable<number | undefined>`);
  infers(`store.select('user', 'byId', '7')`, `Observable<string | undefined>`);
  infers(`store.select('user', 'open', 'extra.any.thing')`, `Observable<unknown>`);
  infers(`store.select('user', 'delivery', text)`, `Observable<any>`);
  infers(`store.select('user', 'delivery', text.split('/'))`, `Observable<any>`);
  rejects(`store.select('user', 'delivery', 'address.town')`, 'address.city');
  rejects(`store.select('user', 'delivery', ['address', 'town'])`);
  rejects(`store.select('user', 'delivery', { dataPath: 'adress' })`);
  rejects(`store.select('user', 'delivery', 'a.b')`);
  rejects(`store.select('user', 'delivery', { storag: 'memory' })`);
  infers(`store.select('device', 'prefs', { dataPath: ['point', 0] })`, `Observable<number>`);
  infers(`store.getData('device', 'prefs', { dataPath: ['point', 0] })`, `number`);
  rejects(`store.select('user', 'delivery', 'at.getTime')`);
  rejects(`store.select('user', 'delivery', 'address.city.length')`);
  rejects(`store.select('user', 'delivery', 'items.first')`);
  rejects(`store.select('user', 'price', 'format')`);
  rejects(`store.select('user', 'scores', 'ann.worst')`);
  rejects(`store.select('user', 'scores', 'ann.best.x')`);
  rejects(`store.select('device', 'prefs', 'point.2')`);
  rejects(`store.select('device', 'visits', 'x')`);
  rejects(`store.select('device', 'visits', ['x'])`);
  rejects(`store.select('user', 'tree', 'children.0.parent.nome')`);
  rejects(`store.getData('user', 'ark', { dataPath: 'nome' })`);
  rejects(`store.deleteData('user', 'vali', { dataPath: 'togs.0' })`);
});

describe('writes', () => {
  accepts(`store.setData('device', 'theme', 'dark', { ttl: null })`);
  accepts(`store.setData('device', 'theme', undefined)`);
  accepts(`store.setData('user', 'vali', { tags: [] })`);
  accepts(`store.setData('user', 'length', 'word'); store.setData('user', 'length', 4)`);
  accepts(`store.setData('user', 'shape', { kind: 'square', side: 2 })`);
  accepts(`store.setData('user', 'delivery', 'Oslo', { dataPath: 'address.city' })`);
  accepts(`store.setData('user', 'delivery', undefined, { dataPath: 'address.zip' })`);
  accepts(`store.setData('user', 'shape', 'square', { dataPath: 'kind' })`);
  accepts(`store.updateData('device', 'visits', (visits) => visits + 1)`);
  accepts(`store.updateData('device', 'theme', (now) => (now === 'dark' ? 'light' : 'dark'))`);
  accepts(`store.updateData('device', 'theme', () => 'dark')`);
  accepts(`store.updateData('device', 'prefs', (tags) => [...tags, 'a'], { dataPath: 'tags' })`);
  accepts(`store.updateData('device', 'prefs', (prefs) => ({ ...prefs, lang: 'nb' }))`);
  accepts(`store.mergeData('user', 'delivery', { address: { zip: 1 } })`);
  accepts(`store.setData('user', 'delivery', { address: { zip: 1 } }, { merge: true })`);
  rejects(`store.setData('user', 'delivery', { address: { zip: 1 } }, { merge: false })`);
  rejects(`store.setData('user', 'delivery', { address: { zip: '1' } }, { merge: true })`);
  accepts(`store.setDefaults('device', { theme: 'dark', other: 1 })`);
  rejects(`store.setData('device', 'theme', 'blue')`);
  rejects(`store.setData('user', 'count', {})`);
  rejects(`store.setData('user', 'ark', { name: 1 })`);
  rejects(`store.setData('user', 'price', { cents: 1 })`);
  rejects(`store.setData('user', 'delivery', 1, { dataPath: 'address.city' })`);
  rejects(`store.setData('user', 'delivery', undefined, { dataPath: 'address.city' })`);
  rejects(
    `store.setData('user', 'delivery', 'Oslo', { dataPath: 'address.town' })`,
    'address.city',
  );
  rejects(`store.setData('device', 'visits', 1, { storage: 'disk' })`);
  rejects(`store.updateData('device', 'visits', (visits) => String(visits))`);
  rejects(`store.mergeData('user', 'delivery', { address: { zip: '1' } })`);
  rejects(`store.mergeData('user', 'delivery', { items: [{}] })`);
  rejects(`store.setDefaults('device', { theme: 'blue' })`);
});

describe('batches', () => {
  accepts(`store.batchSet([
    { boundary: 'device', key: 'theme', value: 'dark', ttl: '1d' },
    { boundary: Boundary.user, key: 'vali', value: { tags: ['a'] } },
    { boundary: 'user', key: 'delivery', value: 1, dataPath: ['items', 0, 'price'] },
    { boundary: 'user', key: 'delivery', value: { address: { zip: 1 } }, merge: true },
    { boundary: 'user', key: 'other', value: 1, expiresAt: new Date() },
  ])`);
  accepts(`store.batchSet([]); store.batchSet([text].map((key) => ({ boundary, key, value: 1 })))`);
  accepts(`store.batchSet([text].map((key) => ({ boundary: 'user', key, value: 1 })))`);
  rejects(`store.batchSet([{ boundary: 'device', key: 'theme', value: 'blue' }])`);
  rejects(`store.batchSet([{ boundary: 'device', key: 'prefs', value: '', dataPath: 'long' }])`);
  rejects(
    `store.batchSet([{ boundary: 'user', key: 'delivery', value: { address: { zip: 1 } } }])`,
  );
  rejects(`loose.batchSet([{ boundary: 'nowhere', key: 'a', value: 1 }])`);
  infers(
    `store.batchGet([{ boundary: 'device', key: 'visits' }, { boundary: 'device', key: 'prefs', dataPath: 'lang' }])[1].value`,
    `string`,
  );
  infers(
    `loose.batchGet<number>([{ boundary, key: text, dataPath: 'a' }])[0].value`,
    `number | undefined`,
  );
});

describe('items and namespaces', () => {
  infers(`store.item('device', 'theme').value`, `'light' | 'dark'`);
  infers(`store.item('device', 'visits').value$`, `Observable<number>`);
  infers(`store.item('user', 'delivery').select('address.city')`, `Observable<string | undefined>`);
  infers(`store.item<number>('device', 'other').value`, `number | undefined`);
  infers(`loose.item('device', 'other').select('a.b')`, `Observable<any>`);
  accepts(`store.item('device', 'visits').update((visits) => visits + 1)`);
  rejects(`store.item('device', 'theme').value = 'blue'`);
  rejects(`store.item('user', 'delivery').select('address.town')`);
  infers(
    `store.namespace('chat', { entries: { user: { draft: { default: '' } } } }).getData('user', 'draft')`,
    `string`,
  );
  infers(`store.namespace('chat').getData('device', 'visits')`, `any`);
});

describe('declarations', () => {
  const create = (entries: string) => `ContextStore.create({ entries: ${entries} })`;

  accepts(
    create(
      `{ user: { a: { schema: z.object({ k: z.enum(['x']), l: z.array(z.date()) }), default: { k: 'x', l: [] } } } }`,
    ),
  );
  accepts(
    `const entries = { user: { a: { schema: z.enum(['x']), default: 'x' } } }; ${create('entries')}`,
  );
  accepts(
    `const entries: Entries = {}; ${create('entries')}.setData('user', 'a', 1, { dataPath: 'b' })`,
  );
  accepts(`const entries = { user: { a: { default: 0 } } } as const;
    ${create('entries')}.setData('user', 'a', 1)`);
  accepts(`const entries = { user: { a: { default: false, storage: 'memory' } } } satisfies Entries;
    ${create('entries')}.setData('user', 'a', true)`);
  accepts(
    `const make = <E extends Entries>(options: ContextStoreOptions<E>) => ContextStore.create({ ...options, name: 'a' })`,
  );
  rejects(create(`{ user: { a: { schema: z.enum(['x', 'y']), default: 'z' } } }`));
  rejects(create(`{ user: { a: { schema: z.object({ n: z.number() }), default: { n: '' } } } }`));
  rejects(create(`{ user: { a: { default: 1, storage: 'disk' } } }`));
  rejects(create(`{ user: { a: { ttl: 1, defualt: 1 } } }`));
  rejects(create(`{ user: { a: { adopt: 'shared' } } }`));
  rejects(create(`{ user: {}, devise: {} }`));
  rejects(`versions().add(() => ({ name: '' })).add((previous) => previous.names)`);
  accepts(`class Cart { total = new Money(); lines: Money[] = []; tip?: Money }
    classCodec(Cart, { total: classCodec(Money), lines: classCodec(Money), tip: classCodec(Money) })`);
  rejects(`classCodec(Money, { euros: classCodec(Money) })`);
  rejects(`classCodec(Money, { cents: classCodec(Money) })`);
});

describe('strict', () => {
  infers(`strict.getData('device', 'visits')`, `number`);
  accepts(`strict.batchDelete([{ boundary: 'user', key: 'name' }])`);
  rejects(`strict.getData('device', 'other')`);
  rejects(`strict.getData<number>('device', 'other')`);
  rejects(`strict.getData('device', 'name')`);
  rejects(`strict.getData('subject', 'name')`);
  rejects(`strict.setData('device', text, 1)`);
  rejects(`strict.select('device', 'other')`);
  rejects(`strict.hasData('device', 'other')`);
  rejects(`strict.item('device', 'other')`);
  rejects(`strict.forIdentity().deleteData('device', 'other')`);
  rejects(`strict.setDefaults('device', { visits: 1, other: 1 })`);
  rejects(`strict.batchSet([{ boundary: 'device', key: 'other', value: 1 }])`);
  rejects(`strict.batchGet([{ boundary: 'device', key: 'other' }])`);
  rejects(`strict.batchDelete([{ boundary: 'device', key: 'name' }])`);
});

describe.each(['loose', 'store'])('undeclared keys of the %s store', (name) => {
  infers(`${name}.getData('user', 'other')`, `any`);
  infers(`${name}.getData<Tree>('user', 'other')`, `Tree | undefined`);
  infers(`${name}.getData<string>(boundary, text, { dataPath: 'a.b' })`, `string | undefined`);
  infers(`${name}.getData<string>('device', 'code')`, `string | undefined`);
  infers(`${name}.select<number>('user', 'other', 'a.b')`, `Observable<number | undefined>`);
  infers(
    `${name}.select<number>('user', 'other', { storage: 'memory' })`,
    `Observable<number | undefined>`,
  );
  infers(`${name}.getDataMetadata<number>('user', 'other')`, `Envelope<number> | undefined`);
  accepts(`${name}.setData(boundary, text, { a: 1 }, { dataPath: text, ttl: 5 })`);
  accepts(`${name}.updateData<number>('user', 'other', (n = 0) => n + 1)`);
  accepts(`${name}.updateData('user', 'other', (n) => n + 1)`);
  accepts(`${name}.mergeData<Tree>('user', 'other', { parent: { name: '' } })`);
  accepts(`${name}.addListener('id', boundary, text, (value: string) => value)`);
  accepts(`const stream: Observable<string> = ${name}.observeData(boundary, text)`);
  accepts(`const read = <T>(key: string): T | undefined => ${name}.getData<T>(Boundary.user, key);
    const write = <T>(key: string, value: T) => ${name}.setData<T>(Boundary.user, key, value);
    const watch = <T>(key: string): Observable<T | undefined> => ${name}.select<T>(boundary, key);
    const put = <T>(key: string, value: T) => ${name}.setData(Boundary.user, key, value)`);
  rejects(`${name}.setData<number>('user', 'other', 'text')`);
  rejects(`${name}.getData('nowhere', 'other')`);
});

describe('the store as a value', () => {
  accepts(`const all: IContextStore[] = [loose, store, strict]; const one: ContextStore = store`);
  accepts(
    `const all: DataApi[] = [loose, store, strict, store.forIdentity(), store.namespace('a')]`,
  );
  accepts(
    `const put = <K extends string, B extends Boundary>(b: B, key: K) => loose.setData(b, key, 1)`,
  );
  rejects(`store.isEncryptionKeySet = true`);
});

describe('an editor', () => {
  const fields = ['address', 'items', 'at'];

  completes(`strict.getData('user', '|')`, ['name']);
  completes(`strict.batchSet([{ boundary: 'user', key: '|', value: 1 }])`, ['name']);
  completes(`ContextStore.create({ entries: { user: { a: {}, b: {} } } }).select('user', '|')`, [
    'a',
    'b',
  ]);
  completes(`store.select('user', 'delivery', '|')`, fields);
  completes(`store.select('user', 'delivery', 'address.|')`, ['address.city', 'address.zip']);
  completes(`store.select('user', 'delivery', 'items.0.p|')`, ['items.0.price']);
  completes(`store.select('user', 'delivery', ['address', '|'])`, ['city', 'zip']);
  completes(`store.getData('user', 'delivery', { dataPath: '|' })`, fields);
  completes(`store.setData('user', 'delivery', 1, { dataPath: 'address.|' })`, [
    'address.city',
    'address.zip',
  ]);
  completes(`store.item('user', 'delivery').select('|')`, fields);
  completes(`store.setData('device', 'theme', '|')`, ['light', 'dark']);
});
