/** @jest-environment node */
import '@angular/compiler';
import { Component, inject, InjectionToken, provideAppInitializer } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { ContextStore } from 'rx-context-store';
import { injectData, provideContextStore } from 'rx-context-store/angular';

// Room for a slow machine.
jest.setTimeout(60_000);

const REQUEST = new InjectionToken('request');

const Page = Component({ selector: 'x-page', template: '{{ theme() }}|{{ cart() }}' })(
  class {
    theme = injectData('device', 'theme');
    cart = injectData('user', 'cart');
  },
);

// One list of providers serves every request, as in a real server.
const providers = [
  provideServerRendering(),
  provideContextStore({ entries: { device: { theme: { default: 'light' } } } }),
  provideAppInitializer(() => inject(REQUEST)(inject(ContextStore))),
];

async function render(handle) {
  const html = await renderApplication(
    (context) => bootstrapApplication(Page, { providers }, context),
    { document: '<x-page></x-page>', platformProviders: [{ provide: REQUEST, useValue: handle }] },
  );
  return /<x-page[^>]*>(.*)<\/x-page>/.exec(html)[1];
}

function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

// Angular announces its development mode.
beforeEach(() => jest.spyOn(console, 'log').mockImplementation());

describe('server rendering', () => {
  it('renders defaults', async () => {
    expect(await render(() => undefined)).toBe('light|');
  });

  it.each(['secureStorage', 'localStorage'])(
    'shares nothing in %s between two interleaved requests',
    async (storage) => {
      const [firstWrote, secondWrote] = [gate(), gate()];
      const leaks = [];
      const visit = (store, user) => {
        store.activeUser = user;
        store.setData('user', 'cart', `cart of ${user}`);
        store.setData('device', `mark of ${user}`, true, { storage, ttl: '1h' });
        return store.flush();
      };
      const lookFor = (store, user) =>
        leaks.push(
          store.getData('device', `mark of ${user}`, { storage }),
          store.forIdentity({ user }).getData('user', 'cart'),
        );

      const pages = await Promise.all([
        render(async (store) => {
          store.setData('device', 'theme', 'dark');
          await visit(store, 'first');
          firstWrote.open();
          await secondWrote.opened;
          lookFor(store, 'second');
        }),
        render(async (store) => {
          await firstWrote.opened;
          await visit(store, 'second');
          lookFor(store, 'first');
          secondWrote.open();
        }),
      ]);

      expect(pages).toEqual(['dark|cart of first', 'light|cart of second']);
      expect(leaks).toEqual([undefined, undefined, undefined, undefined]);
    },
  );

  it("does not ask for the time through the app's own request, whose answer Angular would cache", async () => {
    const onRequestServerTime = jest.fn(async () => new Date(0));
    const timed = [
      provideServerRendering(),
      provideContextStore({ timeServerUrls: ['/time'], onRequestServerTime }),
      provideAppInitializer(() => inject(ContextStore).getServerTime()),
    ];
    const start = (context) => bootstrapApplication(Page, { providers: timed }, context);
    await renderApplication(start, { document: '<x-page></x-page>' });

    expect(onRequestServerTime).not.toHaveBeenCalled();
  });

  it('destroys the store with the request, and leaves nothing for the next', async () => {
    const ended = gate();
    await render((store) => {
      store.identity$.subscribe({ complete: ended.open });
      store.activeUser = 'first';
      store.setData('user', 'cart', 'full');
    });
    await ended.opened;

    expect(await render((store) => void (store.activeUser = 'first'))).toBe('light|');
  });
});
