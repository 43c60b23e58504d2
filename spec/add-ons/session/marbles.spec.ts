import { distinctUntilChanged, map, NEVER } from 'rxjs';
import { createSession } from 'rx-context-store/session';
import { createTestStore } from 'rx-context-store/testing';
import { testScheduler } from '../../model/support/marbles';

const STATUSES = { o: 'signedOut', r: 'resuming', a: 'active', e: 'ending', l: 'locked' };

function marbles(test) {
  return () => {
    const scheduler = testScheduler();
    scheduler.run((helpers) => {
      const store = createTestStore({ scheduler, onLog: () => undefined });
      const start = (options) => {
        const session = createSession(store, { activity$: NEVER, ...options });
        const status$ = session.state$.pipe(
          map(({ status }) => status),
          distinctUntilChanged(),
        );
        const expectStatus = (diagram) => helpers.expectObservable(status$).toBe(diagram, STATUSES);
        return { session, expectStatus };
      };
      const at = (diagram, action) => helpers.cold(diagram).subscribe(action);
      test({ ...helpers, store, start, at });
    });
  };
}

describe('a session on virtual time', () => {
  it(
    'warns and then locks when the user is idle',
    marbles(({ start, at }) => {
      const { session, expectStatus } = start({ idle: '5m', warn: '30s' });
      at('-x', () => session.signIn({ user: 'ada', key: 'k' }));

      expectStatus('oa 269999ms e 29999ms l');
    }),
  );

  it(
    'moves endsAt with each activity, but not past max',
    marbles(({ start, cold, expectObservable }) => {
      const activity$ = cold('20s x 19999ms x 19999ms x');
      const { session } = start({ idle: '30s', max: '80s', activity$ });
      void session.signIn({ user: 'ada' });

      const active = (endsAt) => ({ status: 'active', user: 'ada', endsAt, reason: null });
      expectObservable(session.state$).toBe('a 19999ms b 19999ms c 19999ms d 19999ms l', {
        a: active(30_000),
        b: active(50_000),
        c: active(70_000),
        d: active(80_000),
        l: { status: 'locked', user: 'ada', endsAt: null, reason: 'max' },
      });
    }),
  );

  it(
    'ends the warning on a touch',
    marbles(({ start, at }) => {
      const { session, expectStatus } = start({ idle: '10s', warn: '2500ms' });
      void session.signIn({ user: 'ada' });
      at('9s x', () => session.touch());

      expectStatus('a 7499ms e 1499ms a 7499ms e 2499ms l');
    }),
  );

  it(
    'keeps the warning until it is answered, if told to confirm',
    marbles(({ start, at, cold }) => {
      const activity$ = cold('2s x 8s x');
      const { session, expectStatus } = start({
        idle: '10s',
        warn: '3s',
        confirm: true,
        activity$,
      });
      void session.signIn({ user: 'ada' });
      at('11s x', () => session.touch());

      expectStatus('a 8999ms e 1999ms a 6999ms e 2999ms l');
    }),
  );

  it(
    'follows user$, and neither a renewal nor a doubt restarts the timeout',
    marbles(({ start, cold }) => {
      const user$ = cold('u-a 3s a 3s u 1s a', { u: undefined, a: 'ada' });

      start({ idle: '10s', user$ }).expectStatus('r-a 9999ms l');
    }),
  );

  it(
    'is locked again when user$ comes back by way of null',
    marbles(({ start, at, cold, expectObservable }) => {
      const { session, expectStatus } = start({ user$: cold('-a---n-a', { a: 'ada', n: null }) });
      at('---x', () => session.lock());
      at('---------x', () => session.signIn({ user: 'ada' }));

      expectStatus('ra-l-o-l-a');
      expectObservable(session.ended$).toBe('---l-o', {
        l: { user: 'ada', action: 'lock', reason: 'manual' },
        o: { user: 'ada', action: 'signOut', reason: 'no-user' },
      });
    }),
  );

  it(
    'shows nobody while user$ fails, and subscribes again',
    marbles(({ start, cold, expectSubscriptions }) => {
      const user$ = cold('-a-#', { a: 'ada' });
      const { session, expectStatus } = start({ user$ });
      cold('1005ms x').subscribe(() => session.destroy());

      expectStatus('ra-r 1000ms a|');
      expectSubscriptions(user$.subscriptions).toBe(['^--!', '1003ms ^-!']);
    }),
  );

  it(
    'signs out at the deadline if told to',
    marbles(({ start }) => {
      const { session, expectStatus } = start({ idle: '10s', onTimeout: 'signOut' });
      void session.signIn({ user: 'ada', key: 'k' });

      expectStatus('a 9999ms o');
    }),
  );

  it(
    'is resuming until the key comes',
    marbles(({ start, at, cold, expectSubscriptions }) => {
      const key$ = cold('---k');
      const { session, expectStatus } = start({ fetchKey: () => key$ });
      at('-x', () => session.signIn({ user: 'ada' }));

      expectStatus('or--a');
      expectSubscriptions(key$.subscriptions).toBe('-^--!');
    }),
  );

  it(
    'asks again after waits that double',
    marbles(({ start, cold, expectSubscriptions }) => {
      const failure$ = cold('-#');
      const answers = [failure$, failure$, failure$, cold('k')];
      const { session, expectStatus } = start({ fetchKey: () => answers.shift() });
      void session.signIn({ user: 'ada' });

      expectStatus('r 7002ms a');
      expectSubscriptions(failure$.subscriptions).toBe(['^!', '1001ms ^!', '3002ms ^!']);
    }),
  );

  it(
    'gives up on a request that hangs, and makes another',
    marbles(({ start, cold, expectSubscriptions }) => {
      const hanging$ = cold('-');
      const answers = [hanging$, cold('k')];
      const { session, expectStatus } = start({ fetchKey: () => answers.shift() });
      void session.signIn({ user: 'ada' });

      expectStatus('r 30999ms a');
      expectSubscriptions(hanging$.subscriptions).toBe('^ 29999ms !');
    }),
  );

  it(
    'cancels the request on a lock, and makes none until unlock',
    marbles(({ start, at, cold, expectSubscriptions }) => {
      const key$ = cold('---k');
      const { session, expectStatus } = start({ fetchKey: () => key$ });
      void session.signIn({ user: 'ada' });
      at('--x', () => session.lock());
      at('------x', () => session.unlock());

      expectStatus('r-l------a');
      expectSubscriptions(key$.subscriptions).toBe(['^-!', '------^--!']);
    }),
  );

  it.each(['session', 'store'])('completes, and lets go of all, when the %s is destroyed', (part) =>
    marbles(({ start, at, hot, cold, store, expectSubscriptions }) => {
      const [activity$, key$] = [hot('-'), cold('-')];
      const { session, expectStatus } = start({ idle: '1m', activity$, fetchKey: () => key$ });
      void session.signIn({ user: 'ada' });
      at('---x', () => ({ session, store })[part].destroy());

      expectStatus('r--|');
      expectSubscriptions(activity$.subscriptions).toBe('^--!');
      expectSubscriptions(key$.subscriptions).toBe('^--!');
    })(),
  );
});
