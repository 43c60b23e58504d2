import { inContext, provideStoreForTest, render } from './support';
import { ApplicationRef, Component, resourceFromSnapshots } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  BaseRouteReuseStrategy,
  provideRouter,
  RouteReuseStrategy,
  Router,
  RouterOutlet,
} from '@angular/router';
import { injectCached } from 'rx-context-store/angular';
import { createTestStore } from 'rx-context-store/testing';
import { pendingCalls } from '../../add-ons/session/support';
import { settle } from '../../model/support/marbles';

function setUp(options: object = { user: 'ada' }) {
  return { store: provideStoreForTest(createTestStore(options)), ...pendingCalls() };
}

it.each(['resolve', 'reject'])(
  'a child that is made when loading ends, and uses the same key, makes no request (%s)',
  async (answer) => {
    const { calls, call } = setUp();
    const withList = () =>
      class {
        list = injectCached('user', 'list', call);
      };
    const Child = Component({ selector: 'x-child', template: '{{ list.status() }}' })(withList());
    const { fixture } = render(withList(), {
      imports: [Child],
      template: '@if (list.isLoading()) {wait} @else {<x-child />}',
    });

    calls[0][answer]('a');
    await settle();
    TestBed.tick();
    expect(calls).toHaveLength(1);
    expect(fixture.nativeElement.textContent).toBe(answer === 'resolve' ? 'resolved' : 'error');
  },
);

it('a reload during a request settles on a later one', async () => {
  const { calls, call } = setUp();
  const orders = inContext(() => injectCached('user', 'orders', call));
  expect(orders.reload()).toBe(true);

  calls[0].resolve('old');
  await settle();
  expect(orders.status()).toBe('reloading');
  calls[1].resolve('new');
  await settle();
  expect([orders.status(), orders.value()]).toEqual(['resolved', 'new']);
});

it('the app becomes stable after the router has detached a page in mid-load', async () => {
  class KeepPages extends BaseRouteReuseStrategy {
    override shouldDetach = () => true;
  }
  const { calls, call } = pendingCalls();
  const Orders = Component({ selector: 'x-orders', template: '{{ orders.value() }}' })(
    class {
      orders = injectCached('user', 'orders', call);
    },
  );
  const titled = () =>
    class {
      title = 'Home';
    };
  const routes = [
    { path: 'orders', component: Orders },
    {
      path: 'home',
      component: Component({ selector: 'x-home', template: '{{ title }}' })(titled()),
    },
  ];
  provideStoreForTest(createTestStore({ user: 'ada' }), provideRouter(routes), {
    provide: RouteReuseStrategy,
    useClass: KeepPages,
  });
  render(titled(), { imports: [RouterOutlet], template: '<router-outlet />' });
  let isStable: boolean;
  TestBed.inject(ApplicationRef).isStable.subscribe((next) => (isStable = next));
  for (const { path } of routes) {
    await TestBed.inject(Router).navigateByUrl(path);
    TestBed.tick();
  }
  await settle();
  TestBed.tick();
  expect([isStable, calls[0].signal.aborted]).toEqual([false, false]);

  calls[0].resolve('a');
  await settle();
  TestBed.tick();
  expect(isStable).toBe(true);
});

it('resourceFromSnapshots follows it, and always gets an Error', async () => {
  const { calls, call } = setUp();
  const orders = inContext(() => injectCached('user', 'orders', call));
  const derived = resourceFromSnapshots(orders.snapshot);
  expect(derived.status()).toBe('loading');

  calls[0].resolve('a');
  await settle();
  expect([derived.status(), derived.value()]).toEqual(['resolved', 'a']);

  orders.reload();
  calls[1].reject('Down');
  await settle();
  expect(derived.error()).toBeInstanceOf(Error);
  expect(derived.error().cause).toBe('Down');
});

it("a guest's value is gone as soon as somebody signs in", async () => {
  const { store, calls, call } = setUp({});
  const feed = inContext(() => injectCached('user', 'feed', call, { guest: true }));
  TestBed.tick();
  calls[0].resolve('public');
  await settle();
  expect(feed.value()).toBe('public');

  store.activeUser = 'ada';
  expect([feed.status(), feed.value(), calls.at(-1).user]).toEqual(['loading', undefined, 'ada']);
});
