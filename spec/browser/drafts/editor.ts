// The routes of the app in app.ts: an editor of the server's records, and a basket for guests too.
import { httpResource } from '@angular/common/http';
import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { FormControl, FormGroup, ReactiveFormsModule } from '@angular/forms';
import { debounce, form, FormField } from '@angular/forms/signals';
import { ActivatedRoute, type Routes } from '@angular/router';
import { createAction, createFeature, createReducer, on, provideState, Store } from '@ngrx/store';
import { ContextStore } from 'rx-context-store';
import { injectDraft, persistForm } from 'rx-context-store/angular';
import { providePersistedState } from 'rx-context-store/ngrx-store';

interface Article {
  title: string;
  body: string;
}

const WAYS = [{ name: 'post' }, { name: 'air' }];

@Component({
  selector: 'app-editor',
  changeDetection: ChangeDetectionStrategy.OnPush,
  imports: [FormField, ReactiveFormsModule],
  template: `
    <input id="title" [formField]="form.title" />
    <input id="body" [formField]="form.body" />
    <output id="status">{{ draft.status() }} {{ form().dirty() ? 'dirty' : 'pristine' }}</output>
    <button id="restore" (click)="draft.restore()">Restore</button>
    <input id="note" [formField]="unconnected.note" />
    <select id="way" [formControl]="group.controls.way">
      @for (way of ways; track way) {
        <option [ngValue]="way">{{ way.name }}</option>
      }
    </select>
    <button id="clear" (click)="shipping.clear()">Clear</button>
  `,
})
class Editor {
  readonly params = toSignal(inject(ActivatedRoute).params, { requireSync: true });
  readonly id = () => this.params()['id'];
  readonly identity = toSignal(inject(ContextStore).identity$, { requireSync: true });
  readonly article = httpResource<Article>(
    () => `/articles/${this.id()}/${this.identity().user}.json`,
  );
  readonly draft = injectDraft(
    'user',
    () => `article:${this.id()}`,
    { title: '', body: '' },
    { base: this.article.value, ask: true },
  );
  // The body reaches the model only once its input is left.
  readonly form = this.draft.connect(form(this.draft, (path) => debounce(path.body, 'blur')));

  readonly unconnected = form(injectDraft('user', 'note', { note: '' }), (path) =>
    debounce(path.note, 'blur'),
  );

  readonly ways = WAYS;
  readonly group = new FormGroup({ way: new FormControl(WAYS[0]) });
  readonly shipping = persistForm(this.group, 'user', 'shipping');
}

const added = createAction('[Basket] Add');
const basket = createFeature({
  name: 'basket',
  reducer: createReducer(
    [] as string[],
    on(added, (items) => [...items, 'tea']),
  ),
});

@Component({
  selector: 'app-basket',
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `<button id="basket" (click)="add()">{{ items().length }}</button>`,
})
class Basket {
  readonly ngrx = inject(Store);
  readonly items = this.ngrx.selectSignal(basket.selectBasketState);

  add() {
    this.ngrx.dispatch(added());
  }
}

export const routes: Routes = [
  { path: '', pathMatch: 'full', children: [] },
  { path: 'article/:id', component: Editor },
  {
    path: 'basket',
    component: Basket,
    providers: [
      provideState(basket),
      providePersistedState(basket, 'user', {
        guest: { merge: (guest, saved) => [...saved, ...guest] },
      }),
    ],
  },
];
