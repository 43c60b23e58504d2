import { inContext, provideStoreForTest, render, typeInto } from './support';
import { computed, isSignal, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { debounce, form, FormField } from '@angular/forms/signals';
import { injectDraft } from 'rx-context-store/angular';
import { browserProfile, OTHER, signedInStore, USER } from '../../support/stores';

const initial = { name: '', card: '', address: { city: '', zip: '' }, lines: [] };
const line = (text, count = '1') => ({ text, count });
const order = (key: any = 'order', options = { omit: ['card'] }) =>
  inContext(() => injectDraft<any>('user', key, initial, options));

describe('injectDraft', () => {
  let store, log;
  beforeEach(() => {
    ({ store, log } = signedInStore());
    provideStoreForTest(store);
  });
  afterEach(() => expect(log.entries).toEqual([]));

  it('gives back the very object that it was set to, and saves it without omitted fields', () => {
    const draft = order();
    const next = { ...initial, name: 'Ada', card: '4111' };
    draft.set(next);

    expect(isSignal(draft)).toBe(true);
    expect(draft()).toBe(next);
    expect(draft.asReadonly()()).toBe(next);
    expect(store.getData('user', 'order')).toEqual({ ...next, card: undefined });
  });

  it('restores objects that are not frozen, and fills in fields that are new to the form', () => {
    store.setData('user', 'order', { address: { city: 'Oslo' }, lines: [line('tea')] });
    const draft = order();

    expect(draft()).toEqual({
      ...initial,
      address: { city: 'Oslo', zip: '' },
      lines: [line('tea')],
    });
    expect([draft(), draft().lines, draft().lines[0]].some(Object.isFrozen)).toBe(false);
  });

  it('clears the draft and the omitted fields, and saves nothing', () => {
    const draft = order();
    draft.update((value) => ({ ...value, name: 'Ada', card: '4111' }));
    draft.clear();

    expect([draft(), store.hasData('user', 'order')]).toEqual([initial, false]);
    draft.update((value) => ({ ...value, name: 'Bo' }));
    expect(store.getData('user', 'order').name).toBe('Bo');
  });

  it('follows a key signal on the next read or write, before any effect', () => {
    store.setData('user', 'b', { name: 'second' });
    const key = signal('a');
    const draft = order(key);
    const name = computed(() => draft().name);
    draft.update((value) => ({ ...value, name: 'first', card: '4111' }));
    expect(name()).toBe('first');

    key.set('b');
    expect([name(), draft().card]).toEqual(['second', '']);
    key.set('c');
    draft.update((value) => ({ ...value, lines: [line('tea')] }));
    expect(['a', 'b', 'c'].map((one) => store.getData('user', one).name)).toEqual([
      'first',
      'second',
      '',
    ]);
  });

  it('does not need its key until it is read, as with a required input', () => {
    const id = signal<string | undefined>(undefined);
    store.setData('user', 'A', { name: 'Ada' });
    const draft = order(() => id().toUpperCase());
    expect(draft).toThrow(TypeError);
    id.set('a');
    expect(draft().name).toBe('Ada');
  });

  it('stops with its injector', () => {
    const draft = order();
    TestBed.resetTestingModule();
    draft.set({ ...initial, name: 'late' });
    expect(store.hasData('user', 'order')).toBe(false);
  });

  it('names a malformed key or option', () => {
    expect(() => order(4)).toThrow('"key"');
    expect(() => order('order', { omit: ['lines.card'] })).toThrow('"omit"');
  });
});

it('injectDraft points a test without a store to createTestStore', () => {
  expect(order).toThrow(/injectDraft\(\) found no store.*createTestStore/);
});

describe('injectDraft under Signal Forms', () => {
  async function start(lines) {
    const profile = browserProfile();
    const [here, there] = [await profile.visit(), await profile.visit()];
    here.store.setData('user', 'order', { lines });
    await profile.advance(1000);
    provideStoreForTest(here.store);
    const { inputs } = render(
      class {
        order = injectDraft<any>('user', 'order', initial, { omit: ['card'] });
        form = form(this.order);
      },
      {
        imports: [FormField],
        template: `<input [formField]="form.card" />
          @for (line of form.lines; track line) { <input [formField]="line.text" /> }`,
      },
    );
    async function editThere(edit) {
      await profile.advance(1000);
      there.store.updateData('user', 'order', edit, { dataPath: 'lines' });
      await profile.advance(1000);
      TestBed.tick();
    }
    const texts = () => inputs().map(({ value }) => value);
    return { store: here.store, profile, inputs, texts, editThere };
  }

  it.each([
    ['edits another row', ([a, b]) => [{ ...a, text: 'new' }, b], ['new', 'typed']],
    ['edits the same row', ([a, b]) => [a, { ...b, count: '2' }], ['tea', 'typed']],
    ['removes the row above', ([, b]) => [b], ['typed']],
    ['adds a row above', (rows) => [line('new'), ...rows], ['new', 'tea', 'typed']],
  ])('keeps the focus and the omitted field when another tab %s', async (_, edit, expected) => {
    const { inputs, texts, editThere, profile } = await start([line('tea'), line('jam')]);
    const [card, , focused] = inputs();
    typeInto(card, '4111 1111');
    typeInto(focused, 'typed');
    await editThere(edit);

    expect(texts()).toEqual(['4111 1111', ...expected]);
    expect(document.activeElement).toBe(focused);
    expect(focused.value).toBe('typed');
    expect(profile.disk()).not.toContain('4111 1111');
    expect(profile.log.entries).toEqual([]);
  });

  it('keeps the second of two equal rows in its place', async () => {
    const { inputs, editThere } = await start([line(''), line('')]);
    const before = inputs();
    await editThere(([a, b]) => [{ ...a, text: 'new' }, b]);
    expect(inputs().map((input) => before.indexOf(input))).toEqual([0, 1, 2]);
  });

  it("shows the next user nothing of the last, and keeps the form's marks out of the store", async () => {
    const { store, inputs, texts } = await start([line('tea')]);
    inputs().forEach((input) => typeInto(input, 'first'));
    expect(Object.getOwnPropertySymbols(store.getData('user', 'order').lines[0])).toEqual([]);
    store.activeUser = OTHER;
    TestBed.tick();
    expect(texts()).toEqual(['']);

    store.activeUser = USER;
    TestBed.tick();
    expect(texts()).toEqual(['', 'first']);
  });
});

describe.each([
  ['a connected', (order, fields) => order.connect(fields)],
  ['an unconnected', (_, fields) => fields],
])('injectDraft, under %s form with debounce', (_, connect) => {
  let store, key, release;
  function start() {
    store = provideStoreForTest(signedInStore().store);
    key = signal('a');
    const held = [];
    release = async () => {
      held.splice(0).forEach((resolve) => resolve());
      await new Promise((resolve) => setTimeout(resolve));
      TestBed.tick();
    };
    const wait = () => new Promise<void>((resolve) => held.push(resolve));
    return render(
      class {
        order = injectDraft<any>('user', key, { name: '', city: '' });
        form = connect(
          this.order,
          form(this.order, (path: any) => debounce(path.name, wait)),
        );
      },
      { imports: [FormField], template: `<input [formField]="form.name" />` },
    );
  }

  it.each([
    ['a switch', () => (store.activeUser = OTHER)],
    ['clear()', (order) => order.clear()],
    ['a new key', () => key.set('b')],
    ['a new key that a read finds first', (order) => (key.set('b'), order())],
  ])('drops the pending text on %s', async (_, leave) => {
    const { component, inputs } = start();
    typeInto(inputs()[0], 'first');
    leave(component.order);
    TestBed.tick();
    await release();

    expect([inputs()[0].value, component.order().name]).toEqual(['', '']);
    expect(store.findKeys('user')).toEqual([]);
  });

  it('keeps it through a change to another field', async () => {
    const { inputs } = start();
    typeInto(inputs()[0], 'first');
    store.setData('user', 'a', { city: 'Oslo' });
    store.deleteData('user', 'a');
    await release();
    expect(store.getData('user', 'a').name).toBe('first');
  });
});

it.each([
  [[], ''],
  [[{ text: '', card: 'none' }], 'none'],
])('injectDraft gives a restored row its omitted field, from the rows %j', (lines, card) => {
  const rows = [{ text: 'tea' }, { text: 'jam' }];
  const store = provideStoreForTest(signedInStore().store);
  store.setData('user', 'order', { lines: rows });
  const draft = inContext(() =>
    injectDraft<any>('user', 'order', { lines }, { omit: ['lines.*.card'] }),
  );
  expect(draft().lines).toEqual(rows.map((row) => ({ ...row, card })));
});
