import 'zone.js/node';
import '@angular/compiler';
import {
  Component,
  enableProdMode,
  inject,
  model,
  provideZoneChangeDetection,
  signal,
  VERSION,
} from '@angular/core';
import { FormControl, FormGroup } from '@angular/forms';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { signalStore, withState } from '@ngrx/signals';
import { createFeature, createReducer, provideStore, Store } from '@ngrx/store';
import { ContextStore } from 'rx-context-store';
import {
  injectData,
  injectDraft,
  persistForm,
  provideContextStore,
} from 'rx-context-store/angular';
import { withContextStore } from 'rx-context-store/ngrx-signals';
import { providePersistedState } from 'rx-context-store/ngrx-store';

const entries = {
  device: { visits: { default: 0 } },
  user: { home: { default: { city: '' } }, work: { default: { city: '' } } },
};

declare module 'rx-context-store' {
  interface Register {
    entries: typeof entries;
  }
}

@Component({ selector: 'x-counter', template: '' })
class Counter {
  readonly count = model.required<number>();

  ngOnInit() {
    queueMicrotask(() => this.count.update((count) => count + 1));
  }
}

const Home = signalStore(withState({ city: '' }), withContextStore('user', 'home'));
const home = createFeature({ name: 'home', reducer: createReducer({ city: '' }) });

@Component({
  selector: 'x-bindings',
  providers: [Home],
  template: `({{ draft().city }}|{{ group.value.city }}|{{ signals.city() }}|{{ city() }})({{
      edit().city
    }}|{{ edit.status() }})`,
})
class Bindings {
  readonly draft = injectDraft('user', 'home', { city: '' });
  readonly group = new FormGroup({ city: new FormControl('', { nonNullable: true }) });
  readonly saving = persistForm(this.group, 'user', 'home');
  readonly edit = injectDraft(
    'user',
    'work',
    { city: '' },
    {
      base: signal({ city: 'Bonn' }),
      ask: true,
      guest: { merge: (guest) => guest },
    },
  );
  readonly signals = inject(Home);
  readonly city = inject(Store).selectSignal(home.selectCity);
}

@Component({
  selector: 'x-app',
  imports: [Counter, Bindings],
  template: `<x-counter [(count)]="visits" />[{{ visits() }}|{{ seen.join() }}|{{
      city()
    }}]<x-bindings />`,
})
class App {
  readonly place = signal<'home' | 'work'>('home');
  readonly city = injectData('user', this.place, 'city', { ttl: '1h' });
  readonly visits = injectData('device', 'visits');
  readonly seen: string[] = [];

  constructor() {
    const store = inject(ContextStore);
    const steps = [
      () => (store.activeUser = 'first'),
      () => this.city.set('Oslo'),
      () => this.place.set('work'),
      () => this.city.set('Bergen'),
      () => (store.activeUser = 'second'),
      () => (store.activeUser = 'first'),
    ];
    for (const step of steps) {
      step();
      this.seen.push(this.city());
    }
  }

  neverCalled() {
    // @ts-expect-error The entry's type has come through.
    this.visits.set('many');
  }
}

enableProdMode();
const providers = [
  provideServerRendering(),
  provideZoneChangeDetection(),
  provideContextStore({ entries }),
  provideStore(),
  providePersistedState(home, 'user'),
];
const html = await renderApplication(
  // Later versions pass a context, which they need back.
  (...context: unknown[]) => bootstrapApplication(App, { providers }, ...(context as [])),
  { document: '<x-app></x-app>' },
);

for (const expected of [
  '[1|,Oslo,,Bergen,,Bergen|Bergen]',
  '(Oslo|Oslo|Oslo|Oslo)(Bonn|offered)',
]) {
  if (!html.includes(expected)) throw new Error(`Expected ${expected} in ${html}`);
}
console.log(`The bindings compile and run on Angular ${VERSION.full}.`);
