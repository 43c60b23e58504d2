import { inContext, provideStoreForTest } from './support';
import { TestBed } from '@angular/core/testing';
import { FormControl, FormGroup } from '@angular/forms';
import { getState, patchState, signalStore, withState } from '@ngrx/signals';
import { provideStore, Store } from '@ngrx/store';
import { injectDraft, persistForm } from 'rx-context-store/angular';
import { withContextStore } from 'rx-context-store/ngrx-signals';
import { providePersistedState } from 'rx-context-store/ngrx-store';
import { OTHER, signedInStore, USER } from '../../support/stores';

class Undo {
  #steps = [];
  add() {
    return this.#steps.push(1);
  }
}

const newState = () => ({ text: '', undo: new Undo() });
const options: any = { omit: ['undo'], initial: () => ({ undo: new Undo() }) };

/** Each starts a binding, and gives a way to read its state and to type. */
const BINDINGS = {
  injectDraft(store) {
    provideStoreForTest(store);
    const draft = inContext(() => injectDraft<any>('user', 'note', newState, { omit: ['undo'] }));
    return { read: draft, type: (text) => draft.update((state) => ({ ...state, text })) };
  },
  persistForm(store) {
    provideStoreForTest(store);
    const group = new FormGroup({ text: new FormControl(''), undo: new FormControl(new Undo()) });
    inContext(() => persistForm(group, 'user', 'note', options));
    return { read: () => group.getRawValue(), type: (text) => group.patchValue({ text }) };
  },
  withContextStore(store) {
    provideStoreForTest(store);
    const features = [withState(newState), withContextStore('user', 'note', options)];
    const note: any = TestBed.inject((signalStore as any)({ providedIn: 'root' }, ...features));
    return { read: () => getState(note), type: (text) => patchState(note, { text }) };
  },
  providePersistedState(store) {
    const reducer = (state = newState(), { type, text }: any) =>
      type === 'type' ? { ...state, text } : state;
    const persisted = providePersistedState({ name: 'note', reducer }, 'user', options);
    provideStoreForTest(store, provideStore(), persisted);
    const ngrx = TestBed.inject(Store);
    return {
      read: ngrx.selectSignal((root) => root.note),
      type: (text) => ngrx.dispatch({ type: 'type', text }),
    };
  },
};

it.each(Object.keys(BINDINGS))('%s calls a function for the initial state of each user', (name) => {
  const { store, log } = signedInStore({ initial: { user: { note: { text: 'saved' } } } });
  const { read, type } = BINDINGS[name](store);
  const seen = [];
  for (const next of [OTHER, USER, OTHER]) {
    seen.push([read().text, read().undo.add()]);
    type(`by ${store.activeUser}`);
    seen.push(read().undo.add());
    store.activeUser = next;
  }

  expect(seen).toEqual([['saved', 1], 2, ['', 1], 2, [`by ${USER}`, 1], 2]);
  expect(log.entries).toEqual([]);
});
