import './around';
import { provideHttpClient } from '@angular/common/http';
import { Component, runInInjectionContext } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideRouter } from '@angular/router';
import { Shell } from 'guide:2. Show the status';
import { ContextStore } from 'rx-context-store';
import { injectSession } from 'rx-context-store/angular';

const Page = Component({ selector: 'app-page', template: '{{ title }}<input id="note" />' })(
  class {
    title = 'Page';
  },
);

/** Starts the guide's shell. `offer` runs in an injection context, and gives tests their globals. */
export async function start(providers, offer) {
  const routes = [
    { path: '', component: Page },
    { path: '**', redirectTo: '' },
  ];
  const { injector } = await bootstrapApplication(Shell, {
    providers: [provideHttpClient(), provideRouter(routes), ...providers],
  });
  runInInjectionContext(injector, () => {
    const session = injectSession();
    const statuses = [];
    session.state$.subscribe(({ status }) => statuses.at(-1) === status || statuses.push(status));
    session.ended$.subscribe((ended) => Object.assign(globalThis, { ended }));
    Object.assign(globalThis, offer(), { session, statuses, store: injector.get(ContextStore) });
  });
}
