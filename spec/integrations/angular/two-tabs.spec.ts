import './support';
import {
  createEnvironmentInjector,
  EnvironmentInjector,
  runInInjectionContext,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { createEntityAdapter } from '@ngrx/entity';
import { getState, patchState, signalStore, withState } from '@ngrx/signals';
import { addEntity, removeEntity, updateEntity, withEntities } from '@ngrx/signals/entities';
import { provideStore, Store } from '@ngrx/store';
import { ContextStore } from 'rx-context-store';
import { withContextStore } from 'rx-context-store/ngrx-signals';
import { providePersistedState } from 'rx-context-store/ngrx-store';
import { inRound } from '../../add-ons/persist/support';
import { browserProfile } from '../../support/stores';
import { empty, FORMS } from './both-forms';

const line = (id, text = '') => ({ id, text });
const first = { ...empty, lines: ['a', 'b', 'c'].map((id) => line(id)) };
const fields = { title: empty.title, body: empty.body, address: empty.address };

const injectorFor = (store, ...providers) =>
  createEnvironmentInjector(
    [{ provide: ContextStore, useValue: store }, ...providers],
    TestBed.inject(EnvironmentInjector),
  );

const withPath = (state, [name, ...rest], value) => ({
  ...state,
  [name]: rest.length > 0 ? withPath(state[name], rest as [string], value) : value,
});

/** The calls of a form, on a state that has its rows as a list. */
function onList(read, change) {
  const changeLines = (next) => change((state) => ({ ...state, lines: next(state.lines) }));
  return {
    value: read,
    type(path, value) {
      const [name, index] = path.split('.');
      if (name !== 'lines') return change((state) => withPath(state, path.split('.'), value));
      changeLines((lines) => lines.with(index, { ...lines[index], text: value }));
    },
    addLine: (row) => changeLines((lines) => [...lines, row]),
    removeLine: (index) => changeLines((lines) => lines.toSpliced(index, 1)),
  };
}

/** The same, on a state that has them as entities. */
function onEntities(read, change, table, { add, update, remove }) {
  return {
    value() {
      const { ids, [table]: rows, ...rest } = read();
      expect(Object.keys(rows).sort()).toEqual(ids.toSorted());
      return { ...rest, lines: ids.map((id) => rows[id]) };
    },
    type(path, text) {
      const [name, index] = path.split('.');
      if (name !== 'lines') return change((state) => withPath(state, path.split('.'), text));
      change(update({ id: read().ids[index], changes: { text } }));
    },
    addLine: (row) => change(add(row)),
    removeLine: (index) => change(remove(read().ids[index])),
  };
}

function signals(store, ...features) {
  const Host = (signalStore as any)(...features, withContextStore('user', 'k'));
  const host: any = injectorFor(store, Host).get(Host);
  return [() => getState(host), (next) => patchState(host, next)] as const;
}

function feature(store, initial) {
  const reducer = (state = initial, action) => (action.type === 'set' ? action.state : state);
  const persisted = providePersistedState({ name: 'k', reducer }, 'user');
  const ngrx = injectorFor(store, provideStore(), persisted).get(Store);
  const read = ngrx.selectSignal((root) => root.k);
  return [read, (next) => ngrx.dispatch({ type: 'set', state: next(read()) })] as const;
}

const adapter = createEntityAdapter<any>();
const form = (kind, options?) => (store) =>
  runInInjectionContext(injectorFor(store), () => FORMS[kind]('k', options));

const HOSTS = {
  withContextStore: (store) => onList(...signals(store, withState(empty))),
  'withContextStore and withEntities': (store) =>
    onEntities(...signals(store, withState(fields), withEntities()), 'entityMap', {
      add: addEntity,
      update: updateEntity,
      remove: removeEntity,
    }),
  providePersistedState: (store) => onList(...feature(store, empty)),
  'providePersistedState and an entity adapter': (store) =>
    onEntities(...feature(store, adapter.getInitialState(fields)), 'entities', {
      add: (row) => (state) => adapter.addOne(row, state),
      update: (change) => (state) => adapter.updateOne(change, state),
      remove: (id) => (state) => adapter.removeOne(id, state),
    }),
  injectDraft: form('injectDraft'),
  persistForm: form('persistForm'),
  'injectDraft on a base': form('injectDraft', { base: () => first }),
  'persistForm on a base': form('persistForm', { base: () => first }),
};

describe.each(Object.keys(HOSTS))('%s, in two tabs', (kind) => {
  let profile, tabs, here, there;
  const settle = () => profile.advance(2000);

  async function start({ withRows = true } = {}) {
    profile = browserProfile();
    tabs = [await profile.visit(), await profile.visit()];
    [here, there] = tabs.map(({ store }) => HOSTS[kind](store));
    if (withRows && !kind.endsWith('base')) first.lines.forEach(({ id }) => here.addLine(line(id)));
    await settle();
  }

  async function expectEverywhere(expected) {
    await settle();
    const later = HOSTS[kind]((await profile.visit()).store);
    for (const host of [here, there, later]) expect(host.value()).toMatchObject(expected);
    expect(profile.log.entries).toEqual([]);
  }

  it('keeps the first changes that both make to different fields', async () => {
    await start({ withRows: false });
    // Neither hears of the other, and the stamps are in a known order.
    const held = [];
    profile.device.onMessage = ({ deliver }) => void held.push(deliver);
    here.type('title', 'here');
    await profile.advance(5);
    there.type('address.zip', '0150');
    there.type('body', 'there');
    await profile.advance(5);
    here.type('address.city', 'Oslo');
    profile.device.onMessage = undefined;
    held.forEach((deliver) => deliver());
    await expectEverywhere({
      title: 'here',
      body: 'there',
      address: { city: 'Oslo', zip: '0150' },
    });
  });

  it('keeps what both type into different rows', async () => {
    await start();
    here.type('lines.0.text', 'here');
    there.type('lines.2.text', 'there');
    await expectEverywhere({ lines: [line('a', 'here'), line('b'), line('c', 'there')] });
  });

  it('keeps an edit on its row while the other removes one above, and the rows that both add', async () => {
    await start();
    here.type('title', 'a draft');
    await settle();
    here.removeLine(0);
    here.addLine(line('d'));
    there.type('lines.1.text', 'there');
    there.addLine(line('e'));
    await settle();

    const { lines } = here.value();
    expect(lines.slice(2)).toEqual(expect.arrayContaining([line('d'), line('e')]));
    await expectEverywhere({ lines: [line('b', 'there'), line('c'), ...lines.slice(2, 4)] });
  });

  it("keeps a change that it makes just as the other's edit arrives", async () => {
    await start();
    here.type('title', 'a draft');
    await settle();
    const { store } = tabs[0];
    // It runs before the binding has told its host of the edit.
    const arriving = store.events$.subscribe((event) => {
      if (!event.remote) return;
      arriving.unsubscribe();
      here.type('lines.2.text', 'here');
    });
    there.removeLine(0);
    there.type('body', 'there');
    await expectEverywhere({ body: 'there', lines: [line('b'), line('c', 'here')] });
  });

  it('keeps a change that it makes before it has heard of a write in the same round', async () => {
    await start();
    const { store } = tabs[0];
    const neighbour = HOSTS[kind](store);
    await settle();
    inRound(store, () => {
      neighbour.removeLine(0);
      here.type('lines.2.text', 'here');
    });
    await expectEverywhere({ lines: [line('b'), line('c', 'here')] });
  });
});
