import { map } from 'rxjs';
import { cached, invalidate } from 'rx-context-store';
import { createTestStore } from 'rx-context-store/testing';
import { testScheduler } from '../../model/support/marbles';

/** A capital is a value that is being reloaded, and `x` the value `a` with an error. */
const RESULTS = {
  i: ['idle', undefined],
  l: ['loading', undefined],
  n: ['resolved', undefined],
  e: ['error', undefined],
  a: ['resolved', 'a'],
  A: ['reloading', 'a'],
  x: ['error', 'a'],
  b: ['resolved', 'b'],
  B: ['reloading', 'b'],
};

function marbles(test, storeOptions = {}) {
  return () => {
    const scheduler = testScheduler();
    scheduler.run((helpers) => {
      const store = createTestStore({ scheduler, user: 'ada', onLog: () => {}, ...storeOptions });
      test({
        ...helpers,
        store,
        orders: (response$, options) => cached(store, 'user', 'orders', () => response$, options),
        at: (diagram, action) => helpers.cold(diagram).subscribe(() => action()),
        expectResult: ({ result$ }, diagram, subscription) =>
          helpers
            .expectObservable(
              result$.pipe(map(({ status, value }) => [status, value])),
              subscription,
            )
            .toBe(diagram, RESULTS),
        expectRequests: (response$, diagrams) =>
          helpers.expectSubscriptions(response$.subscriptions).toBe(diagrams),
      });
    });
  };
}
const SAVED = { initial: { user: { orders: 'a' } } };

describe('cached on virtual time', () => {
  it(
    'loads a missing value, and saves it as an ordinary entry',
    marbles(({ orders, cold, store, expectResult, expectObservable }) => {
      expectResult(orders(cold('---a')), 'l--a');
      expectObservable(store.select('user', 'orders')).toBe('u--a', { u: undefined, a: 'a' });
    }),
  );

  it(
    'shows a saved value while it reloads, with the time of each',
    marbles(({ orders, cold, expectObservable }) => {
      expectObservable(orders(cold('---b')).result$, '-^').toBe('-a--b', {
        a: { status: 'reloading', value: 'a', error: undefined, updatedAt: 0 },
        b: { status: 'resolved', value: 'b', error: undefined, updatedAt: 4 },
      });
    }, SAVED),
  );

  it(
    'loads for a new subscriber only once the value is stale',
    marbles(({ orders, cold, expectResult }) => {
      const entry = orders(cold('--b'), { freshFor: 5 });
      expectResult(entry, '----aA-b', '----^');
      expectResult(entry, '-----A-b', '-----^');
    }, SAVED),
  );

  it(
    'makes one request for all subscribers and calls, until the last has left',
    marbles(({ orders, cold, expectResult, expectRequests }) => {
      const response$ = cold('------a');
      expectResult(orders(response$), 'l', '^-!');
      expectResult(orders(response$), '-l', '-^--!');
      expectRequests(response$, '^---!');
    }),
  );

  it(
    'reloads a fresh value on request, and once more for all the calls during that request',
    marbles(({ orders, cold, at, expectResult, expectRequests }) => {
      const response$ = cold('---b');
      const entry = orders(response$, { freshFor: null });
      at('--xxx', entry.reload);

      expectResult(entry, 'a-A--B--b');
      expectRequests(response$, ['--^--!', '-----^--!']);
    }, SAVED),
  );

  it(
    'lets a write cancel a reload that is waiting for its turn',
    marbles(({ orders, cold, at, store, expectResult, expectRequests }) => {
      const response$ = cold('----b');
      const entry = orders(response$);
      at('-x', entry.reload);
      at('--x', () => store.setData('user', 'orders', 'a'));

      expectResult(entry, 'A-a');
      expectRequests(response$, '^-!');
    }, SAVED),
  );

  it.each([
    ['response', '--b', 'A-b 1999ms B-b', 'b 2ms B-b'],
    ['error', '--#', 'A-x 1999ms A-x', 'x 2ms A-x'],
  ])('shares a %s with those who come to watch within two seconds', (name, diagram, first, next) =>
    marbles(({ orders, cold, expectResult, expectRequests }) => {
      const response$ = cold(diagram);
      expectResult(orders(response$), first);
      expectResult(orders(response$), `1999ms ${next}`, '1999ms ^');
      cold('2002ms x').subscribe(() => orders(response$).result$.subscribe());
      expectRequests(response$, ['^-!', '2002ms ^-!']);
    }, SAVED)(),
  );

  it(
    'keeps an invalidated value on screen while it loads again',
    marbles(({ orders, cold, at, store, expectResult, expectRequests }) => {
      const response$ = cold('--b');
      at('-x', () => invalidate(store, 'user', 'other'));
      at('--x', () => invalidate(store, 'user', 'ord'));

      expectResult(orders(response$, { freshFor: null }), 'a-A-b');
      expectRequests(response$, '--^-!');
    }, SAVED),
  );

  it(
    'starts again if it is invalidated during a request, and tries only once after an error',
    marbles(({ orders, cold, at, store, expectResult, expectRequests }) => {
      const response$ = cold('---#');
      at('--x', () => invalidate(store, 'user'));

      expectResult(orders(response$), 'A----x');
      expectRequests(response$, ['^-!', '--^--!']);
    }, SAVED),
  );

  it(
    "loads for a guest, and shows neither their response to a user nor the user's to them",
    marbles(({ orders, cold, at, store, expectResult }) => {
      at('--x', () => (store.activeUser = null));
      at('------x', () => (store.activeUser = 'ada'));
      at('--------x', () => (store.activeUser = null));

      expectResult(orders(cold('--b'), { guest: true, freshFor: null }), 'a-l-b-a-b');
    }, SAVED),
  );

  it(
    'keeps the stale value on an error, tries no more, and forgets the error on a write',
    marbles(({ orders, cold, at, store, expectResult, expectRequests }) => {
      const response$ = cold('--#');
      at('60m x', () => store.setData('user', 'orders', 'b'));

      expectResult(orders(response$), 'A-x 3599997ms b');
      expectRequests(response$, '^-!');
    }, SAVED),
  );

  it(
    'lets a write beat the response',
    marbles(({ orders, cold, at, store, expectResult, expectRequests }) => {
      const response$ = cold('----b');
      at('--x', () => store.setData('user', 'orders', 'a'));

      expectResult(orders(response$), 'A-a');
      expectRequests(response$, '^-!');
    }, SAVED),
  );

  it.each([
    ['delete', (store) => store.deleteData('user', 'orders')],
    ['clear', (store) => store.clearData('user')],
  ])('loads again after a %s', (name, remove) =>
    marbles(({ orders, cold, at, store, expectResult }) => {
      at('--x', () => remove(store));
      expectResult(orders(cold('--b'), { freshFor: '1h' }), 'a-l-b');
    }, SAVED)(),
  );

  it(
    'starts again if the key is deleted during a request',
    marbles(({ orders, cold, at, store, expectResult, expectRequests }) => {
      const response$ = cold('----b');
      at('--x', () => store.deleteData('user', 'orders'));

      expectResult(orders(response$), 'A-l---b');
      expectRequests(response$, ['^-!', '--^---!']);
    }, SAVED),
  );

  it(
    'loads again when the value expires',
    marbles(({ orders, cold, expectResult }) => {
      expectResult(orders(cold('--a'), { ttl: 4 }), 'l-a---l-a', '^--------!');
    }),
  );

  it.each([
    ['undefined', undefined, {}],
    ['a ttl of 0', 'b', { ttl: 0 }],
  ])('does not load again after a response with %s', (name, b, options) =>
    marbles(({ orders, cold, expectResult, expectRequests }) => {
      const response$ = cold('--b', { b });
      expectResult(orders(response$, options), 'A-n', '^ 1s !');
      expectRequests(response$, '^-!');
    }, SAVED)(),
  );

  it(
    'does not load again after an eviction',
    marbles(
      ({ orders, cold, at, store, expectResult }) => {
        at('--x', () => store.setData('user', 'large', 'x'.repeat(500)));
        at('-x', () => store.setMaxSize(store.getUsage().usedBytes + 500));
        expectResult(orders(cold('--b'), { freshFor: '1h' }), 'a-n');
      },
      { ...SAVED, onFull: 'evict' },
    ),
  );

  it(
    'is idle without a user, and cancels the request of the last',
    marbles(({ orders, cold, at, store, expectResult, expectRequests }) => {
      const response$ = cold('---b');
      at('--x', () => (store.activeUser = null));
      at('----x', () => (store.activeUser = 'bob'));

      expectResult(orders(response$), 'A-i-l--b');
      expectRequests(response$, ['^-!', '----^--!']);
    }, SAVED),
  );

  it(
    "waits for a key, and for a new one after the user's switch",
    marbles(({ orders, cold, at, store, expectResult }) => {
      at('-x------x', () => store.setEncryptionKey(`the key of ${store.activeUser}`));
      at('-----x', () => (store.activeUser = 'bob'));
      at('---------x', () => store.revokeEncryptionKey());

      expectResult(orders(cold('--a'), { storage: 'secureStorageEncrypted' }), 'il-a-i--li');
    }),
  );

  it(
    'is idle after an erase',
    marbles(({ orders, cold, at, store, expectResult, expectRequests }) => {
      const response$ = cold('--b');
      at('----x', () => store.eraseUser());

      expectResult(orders(response$), 'A-b-i');
      expectRequests(response$, '^-!');
    }, SAVED),
  );

  it(
    'completes with the store',
    marbles(({ orders, cold, at, store, expectResult, expectRequests }) => {
      const response$ = cold('----b');
      at('--x', () => store.destroy());

      expectResult(orders(response$), 'l-|');
      expectRequests(response$, '^-!');
    }),
  );
});
