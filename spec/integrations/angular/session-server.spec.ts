/** @jest-environment node */
import '@angular/compiler';
import { Component, inject, provideAppInitializer } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { map, timer } from 'rxjs';
import { ContextStore } from 'rx-context-store';
import {
  injectCached,
  injectSession,
  provideContextStore,
  provideSession,
} from 'rx-context-store/angular';

const Page = Component({
  selector: 'x-page',
  template: '{{ session.state().status }}: {{ orders.value() }}',
})(
  class {
    session = injectSession();
    orders = injectCached('user', 'orders', ({ user }) =>
      timer(50).pipe(map(() => `orders of ${user}`)),
    );
  },
);

async function render(user) {
  const providers = [
    provideServerRendering(),
    provideContextStore(),
    provideSession({ idle: '5m' }),
    provideAppInitializer(() => void (inject(ContextStore).activeUser = user)),
  ];
  const html = await renderApplication(
    (context) => bootstrapApplication(Page, { providers }, context),
    { document: '<x-page></x-page>' },
  );
  return /<x-page[^>]*>(.*)<\/x-page>/.exec(html)[1];
}

it("a server renders each request with its own user's response", async () => {
  // Angular announces its development mode.
  jest.spyOn(console, 'log').mockImplementation();

  expect(await Promise.all(['ada', 'bob', null].map(render))).toEqual([
    'active: orders of ada',
    'active: orders of bob',
    'signedOut: ',
  ]);
});
