// What a history is made of. It is plain data, so fast-check can shrink it and print it.
import fc from 'fast-check';

export const KEYS = ['a', 'ab', 'b', 'doc'] as const;
export const USERS = ['u1', 'u2'] as const;
export const SUBJECTS = ['s1', 's2'] as const;
export const SECRETS = ['k1', 'k2'] as const;

/** A commit with a value of this size makes the next one wait. */
export const PACED_SIZE = 34_000;

const SECOND = 1000;
const HOUR = 3600 * SECOND;

/** One of the values. Name one twice to make it twice as likely; shrinking tends to the first. */
const pick = fc.constantFrom;
const rarely = pick(false, false, false, true);
const upTo = (max: number) => fc.nat({ max });

function weighted<T extends [number, fc.Arbitrary<unknown>][]>(...choices: T) {
  const options = choices.map(([weight, arbitrary]) => ({ weight, arbitrary }));
  return fc.oneof(...options) as T[number][1];
}

function kind<const Name extends string, Fields = object>(
  name: Name,
  fields?: { [Field in keyof Fields]: fc.Arbitrary<Fields[Field]> },
) {
  const record = fc.record({ do: fc.constant(name), ...fields }, { noNullPrototype: true });
  return record as fc.Arbitrary<{ do: Name } & Fields>;
}

/** A history keeps to a few key spaces, so that its writes collide. */
const area = fc.record({
  storage: pick(
    ...(['secureStorage', 'secureStorageEncrypted', 'localStorage'] as const),
    ...(['secureStorage', 'secureStorageEncrypted', 'localStorage'] as const),
    ...(['secureStorage', 'secureStorage', 'sessionStorage', 'memory'] as const),
  ),
  boundary: pick('device', 'user', 'user', 'subject'),
  space: pick('root', 'root', 'root', 'namespace', 'collection'),
});

const setup = fc.record({
  areas: fc.array(area, { minLength: 1, maxLength: 3 }),
  timeServer: rarely,
  compression: rarely,
  noChannel: rarely,
  selectors: fc.boolean(),
  budget: pick(null, null, null, null, 'refuse', 'evict'),
});

/** A late write goes through a view of the identity before this one, as a slow response does. */
const where = { area: upTo(2), key: pick('a', 'a', 'doc', ...KEYS), late: rarely };
const ttl = pick(undefined, undefined, undefined, undefined, 2 * SECOND, 20 * SECOND, HOUR / 2);
const size = weighted([12, fc.constant(0)], [5, fc.constant(200)], [1, fc.constant(140_000)]);

const inList = { list: pick('rows', 'rows', 'items', 'items', 'ids'), index: upTo(2) };
const part = weighted(
  [2, kind('field', { name: pick('x', 'y', 'z') })],
  [2, kind('address', { name: pick('city', 'zip') })],
  [1, kind('drop', { name: pick('address', 'address', 'rows', 'items') })],
  [5, kind('note', { ...inList, index: pick(1, 2, 2, 0) })],
  [1, kind('replace', inList)],
  [5, kind('remove', { ...inList, index: pick(0, 0, 1, 2) })],
  [4, kind('append', inList)],
  [1, kind('reorder', inList)],
);

/** Several parts go in one batch. A single one goes through the call that `via` names, if it can. */
const parts = kind('parts', {
  ...where,
  ttl,
  parts: weighted([4, fc.tuple(part)], [1, fc.tuple(part, part)]),
  via: pick('set', 'set', 'update', 'merge'),
});
const setParts = kind('set', { ...where, ttl, size: fc.constant(0), hasParts: fc.constant(true) });

const edit = weighted(
  [1, setParts],
  [2, parts],
  [4, kind('set', { ...where, ttl, size })],
  [1, kind('set', { ...where, ttl, size, imported: fc.constant(true) })],
  [3, kind('setPath', { ...where, ttl, field: pick('x', 'y', 'y', 'forbidden') })],
  [1, kind('merge', { ...where, ttl })],
  [2, kind('update', { ...where, ttl })],
  [1, kind('deletePath', where)],
  [3, kind('delete', where)],
);

const row = weighted(
  [4, kind('set', { key: pick(...KEYS), ttl, size })],
  [1, kind('setPath', { key: pick(...KEYS), ttl, field: pick('x', 'y') })],
  [1, kind('delete', { key: pick(...KEYS) })],
);

/** Springs on a tab's storage call, once `after` calls of the chosen sort have gone through. */
const trap = kind('trap', {
  effect: pick('crash', 'crash', 'stall', 'stall', 'fail', 'fail', 'freeze'),
  on: pick('write', 'indexedDB', 'compaction', 'compaction'),
  after: pick(0, 0, 0, 1, 1, 2, 3, 4),
  times: pick(1, 1, 3, 1000),
});

const signIn = kind('signIn', {
  user: pick('u1', 'u1', 'u1', 'u2', null),
  subject: pick(...SUBJECTS),
});
const reload = kind('reload', { slow: fc.boolean(), upgrade: rarely });

const action = weighted(
  [30, edit],
  [6, kind('batch', { area: upTo(2), rows: fc.array(row, { minLength: 2, maxLength: 3 }) })],
  [3, kind('clear', { area: upTo(2), prefix: pick('', 'a', 'ab') })],
  [2, kind('default', { area: upTo(2), key: pick(...KEYS) })],
  [2, kind('import', { area: upTo(2), key: pick('a', ...KEYS), ttl })],
  [1, kind('exclusive', { edit })],
  [8, kind('look')],
  [6, kind('flush')],
  [4, signIn],
  [2, kind('setKey', { secret: pick('k1', 'k1', 'k2', null) })],
  [1, kind('erase', { user: pick('u1', 'u1', 'u2') })],
  [6, reload],
  [1, kind('crash')],
  [2, kind('hide')],
  [1, kind('freeze')],
  [2, kind('show')],
  [7, trap],
  [2, kind('mend')],
);

const tab = upTo(2);

/** What a page does while its save waits. Losing or changing the key is the hardest case. */
const meanwhile = weighted(
  [4, kind('setKey', { secret: pick(null, null, null, 'k2') })],
  [2, reload],
  [1, signIn],
  [3, action],
);

/** Writes before loading collide on two keys, with many updates and lifetimes among them. */
const early = { area: fc.constant(0), key: pick('a', 'a', 'a', 'doc'), late: fc.constant(false) };
const oftenTtl = pick(undefined, 2 * SECOND, HOUR / 2);
const beforeLoading = weighted(
  [4, kind('update', { ...early, ttl: oftenTtl })],
  [2, kind('set', { ...early, ttl, size: fc.constant(0) })],
  [2, kind('setPath', { ...early, ttl, field: pick('x', 'y') })],
  [1, kind('deletePath', early)],
  [1, kind('default', { area: early.area, key: early.key })],
  [3, action],
);

/** Unless it settles, the next tab takes its turn without having heard of this one. */
const turn = fc.record({ tab, edit: weighted([6, parts], [1, edit]), settles: rarely });

const step = weighted(
  [60, kind('tick', { tab, actions: fc.array(action, { minLength: 1, maxLength: 3 }) })],
  [12, kind('wait', { ms: pick(1, 500, SECOND, SECOND, 4 * SECOND, 12 * SECOND, 70 * SECOND) })],
  [3, kind('shiftClock', { ms: pick(HOUR, -HOUR, 10 * SECOND, -10 * SECOND) })],
  [4, kind('messages', { fate: pick('prompt', 'lost', 'late', 'doubled') })],
  [1, kind('localStorage', { full: pick(true, true, false) })],
  [
    3,
    kind('visit', {
      tab,
      actions: fc.array(beforeLoading, { minLength: 2, maxLength: 4 }),
      end: pick(...([['reload'], ['hide', 'crash'], ['hide'], ['freeze']] as const)),
    }),
  ],
  [2, kind('rotate', { tab })],
  [1, kind('contend', { tabs: fc.array(tab, { minLength: 2, maxLength: 3 }), edit })],
  [
    2,
    kind('pace', {
      tab,
      key: where.key,
      edit,
      actions: fc.array(meanwhile, { minLength: 1, maxLength: 3 }),
    }),
  ],
  [
    4,
    kind('collide', {
      key: where.key,
      start: pick('fresh', 'fresh', 'fresh', 'as it is', 'as it is', 'absent'),
      list: inList.list,
      /** What two tabs do to the list first. */
      race: pick(
        null,
        null,
        ['remove', 'note'] as const,
        ['remove', 'note'] as const,
        ['append', 'append'] as const,
      ),
      turns: fc.array(turn, { minLength: 1, maxLength: 4 }),
      end: pick('go on', 'go on', 'go on', 'go on', 'calm', 'calm', 'rest', 'straggle'),
    }),
  ],
  [2, kind('calm', { months: rarely })],
);

export function histories(maxSteps: number) {
  return fc.record({
    setup,
    steps: fc.array(step, { minLength: 1, maxLength: maxSteps, size: 'max' }),
    /** Seeds the ids that the stores draw. */
    entropy: fc.noShrink(upTo(999)),
  });
}

type Of<A> = A extends fc.Arbitrary<infer T> ? T : never;
export type Area = Of<typeof area>;
export type Setup = Of<typeof setup>;
export type Edit = Of<typeof row> | Of<typeof edit>;
export type Part = Of<typeof part>;
export type Trap = Of<typeof trap>;
export type Action = Of<typeof action>;
export type Step = Of<typeof step>;
export type History = Of<ReturnType<typeof histories>>;
