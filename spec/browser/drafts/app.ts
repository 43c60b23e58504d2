// An app with every binding. The browser test compiles it in the page, and
// spec/package/newest-angular.mjs builds it with the newest Angular CLI.
import { provideHttpClient } from '@angular/common/http';
import {
  type ApplicationConfig,
  ChangeDetectionStrategy,
  Component,
  inject,
  provideEnvironmentInitializer,
} from '@angular/core';
import { FormArray, FormControl, FormGroup, ReactiveFormsModule } from '@angular/forms';
import { form, FormField } from '@angular/forms/signals';
import {
  provideRouter,
  RouterOutlet,
  withExperimentalAutoCleanupInjectors,
  withHashLocation,
} from '@angular/router';
import { patchState, signalStore, withMethods, withState } from '@ngrx/signals';
import {
  createAction,
  createFeature,
  createReducer,
  on,
  provideState,
  provideStore,
  Store,
} from '@ngrx/store';
import { ContextStore, type Entries } from 'rx-context-store';
import { injectDraft, persistForm, provideContextStore } from 'rx-context-store/angular';
import { withContextStore } from 'rx-context-store/ngrx-signals';
import { providePersistedState } from 'rx-context-store/ngrx-store';
import { routes } from './editor';

const secret = { storage: 'secureStorageEncrypted' } as const;
export const entries = {
  user: { signal: secret, reactive: secret, likes: secret, visits: secret },
} satisfies Entries;

const Likes = signalStore(
  withState({ count: 0 }),
  withContextStore('user', 'likes'),
  withMethods((self) => ({ add: () => patchState(self, { count: self.count() + 1 }) })),
);

const visited = createAction('[Visits] Add');
export const visits = createFeature({
  name: 'visits',
  reducer: createReducer(
    { count: 0 },
    on(visited, ({ count }) => ({ count: count + 1 })),
  ),
});

const text = () => new FormControl('', { nonNullable: true });
const newLine = () => new FormGroup({ text: text() });

@Component({
  selector: 'app-root',
  changeDetection: ChangeDetectionStrategy.OnPush,
  imports: [FormField, ReactiveFormsModule, RouterOutlet],
  providers: [Likes],
  template: `
    <div id="signal">
      <input class="name" [formField]="form.name" />
      <input class="card" [formField]="form.card" />
      @for (line of form.lines; track line) {
        <input class="line" [formField]="line.text" />
      }
      <button (click)="addLine()">Add</button>
    </div>
    <div id="reactive" [formGroup]="group">
      <input class="name" formControlName="name" />
      <input class="card" formControlName="card" />
      @for (line of group.controls.lines.controls; track line) {
        <input class="line" [formControl]="line.controls.text" />
      }
      <button (click)="group.controls.lines.push(newLine())">Add</button>
    </div>
    <button id="likes" (click)="likes.add()">{{ likes.count() }}</button>
    <button id="visits" (click)="visit()">{{ visitCount() }}</button>
    <router-outlet />
  `,
})
export class App {
  readonly order = injectDraft(
    'user',
    'signal',
    { name: '', card: '', lines: [] as { text: string }[] },
    { omit: ['card'] },
  );
  readonly form = this.order.connect(form(this.order));

  readonly newLine = newLine;
  readonly group = new FormGroup({
    name: text(),
    card: text(),
    lines: new FormArray<ReturnType<typeof newLine>>([]),
  });
  readonly draft = persistForm(this.group, 'user', 'reactive', {
    omit: ['card'],
    rows: { lines: newLine },
  });

  readonly likes = inject(Likes);
  readonly ngrx = inject(Store);
  readonly visitCount = this.ngrx.selectSignal(visits.selectCount);

  addLine() {
    this.order.update((order) => ({ ...order, lines: [...order.lines, { text: '' }] }));
  }

  visit() {
    this.ngrx.dispatch(visited());
  }
}

export const ngrxProviders = [
  provideStore(),
  provideState(visits),
  providePersistedState(visits, 'user'),
];

export const appConfig: ApplicationConfig = {
  providers: [
    provideContextStore({ entries }),
    ngrxProviders,
    provideHttpClient(),
    provideRouter(routes, withHashLocation(), withExperimentalAutoCleanupInjectors()),
    provideEnvironmentInitializer(() => {
      const store = inject(ContextStore);
      function signIn(user: string) {
        store.revokeEncryptionKey();
        store.activeUser = user;
        store.setEncryptionKey(`key of ${user}`);
      }
      if (!location.hash.includes('guest')) signIn('ann');
      Object.assign(window, { store, signIn });
    }),
  ],
};
