import { inContext, provideStoreForTest, render, typeInto } from './support';
import { Component, inject, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  FormArray,
  FormControl,
  FormGroup,
  FormGroupDirective,
  FormRecord,
  ReactiveFormsModule,
  Validators,
} from '@angular/forms';
import { persistForm } from 'rx-context-store/angular';
import { record } from '../../support/record';
import { OTHER, signedInStore, USER } from '../../support/stores';

const text = (value = '') => new FormControl(value, { nonNullable: true });
const newLine = () => new FormGroup({ text: text(), taxes: new FormArray([]) });
const newGroup = (): any =>
  new FormGroup({
    name: new FormControl('', Validators.required),
    card: text(),
    branch: new FormControl({ value: 'main', disabled: true }),
    lines: new FormArray([newLine()]),
  });
const options = { omit: ['card'], rows: { lines: newLine, 'lines.taxes': text } };
const initial = newGroup().getRawValue();
const line = (words, ...taxes) => ({ text: words, taxes });

describe('persistForm', () => {
  let store, log;
  beforeEach(() => {
    ({ store, log } = signedInStore());
    provideStoreForTest(store);
  });

  function start(key: any = 'order', group = newGroup(), given: any = options) {
    return { group, draft: inContext(() => persistForm(group, 'user', key, given)) };
  }

  it('saves disabled controls, and no omitted one', () => {
    const { group } = start();
    group.patchValue({ card: '4111' });
    expect(store.hasData('user', 'order')).toBe(false);

    group.controls.branch.setValue('north');
    expect(store.getData('user', 'order')).toEqual({
      name: '',
      branch: 'north',
      lines: [line('')],
    });
  });

  it('restores nested rows, passes over an old field, and neither touches nor saves', () => {
    const lines = [line('tea', 'a', 'b'), line('jam')];
    store.setData('user', 'order', { name: 'Ada', gone: 1, lines });
    const writes = record(store.observeData('user', 'order'));
    const { group } = start();

    expect(group.getRawValue()).toEqual({ ...initial, name: 'Ada', lines });
    expect([group.valid, group.touched, group.dirty]).toEqual([true, false, true]);
    expect([writes, log.entries]).toEqual([[], []]);
  });

  it("tells the app's subscribers once, of the whole restored form", () => {
    const { group } = start();
    const [values, names] = [record<any>(group.valueChanges), []];
    group.controls.name.valueChanges.subscribe(() => names.push(group.getRawValue().lines));
    store.setData('user', 'order', { name: 'Ada', lines: [] });

    expect(values).toEqual([{ name: 'Ada', card: '', lines: [] }]);
    expect(names).toEqual([[]]);
  });

  it('clears the draft and the form, and saves nothing', () => {
    const { group, draft } = start();
    group.controls.lines.push(newLine());
    group.patchValue({ name: 'Ada', card: '4111' });
    group.markAllAsTouched();
    draft.clear();

    expect([group.getRawValue(), group.touched]).toEqual([initial, false]);
    expect(store.hasData('user', 'order')).toBe(false);
  });

  it("leaves nothing of the last user in a control that the next one's draft lacks", () => {
    store.forIdentity({ user: OTHER }).setData('user', 'order', { lines: [{}] });
    const { group } = start();
    group.addControl('extra', text());
    group.patchValue({ extra: 'first', card: 'first', lines: [{ text: 'first' }] });
    store.activeUser = OTHER;

    expect(group.getRawValue()).toEqual({ ...initial, extra: '' });
  });

  describe('with controls that were made from the data of a user', () => {
    const row = (name = '', note = 'none') => new FormGroup({ name: text(name), note: text(note) });
    const saveForOther = (value) =>
      store.forIdentity({ user: OTHER }).setData('user', 'order', value);

    it.each([
      ['first', ''],
      [true, false],
      [['first'], []],
      [5, null],
      [{ iban: 'first' }, null],
    ])('empties an added control that holds %j for the next user', (value, empty) => {
      const { group } = start('order', new FormGroup({ name: text() }), {});
      group.addControl('added', new FormControl(value, { nonNullable: true }));
      store.activeUser = OTHER;
      group.patchValue({ name: 'next' });

      expect(group.getRawValue()).toEqual({ name: 'next', added: empty });
      expect(store.getData('user', 'order')).toEqual({ name: 'next', added: empty });
    });

    it('empties an added control on clear()', () => {
      const { group, draft } = start('order', new FormGroup({}), {});
      group.addControl('iban', text('first'));
      draft.clear();
      expect([group.getRawValue(), store.hasData('user', 'order')]).toEqual([{ iban: '' }, false]);
    });

    it("brings none of it back on the form's own reset()", () => {
      saveForOther({ name: 'next', iban: 'next' });
      const { group } = start('order', new FormGroup({ name: text(), unit: text('kg') }), {});
      group.setControl('name', text('first'));
      group.addControl('iban', text('first'));
      store.activeUser = OTHER;
      expect(group.getRawValue()).toEqual({ name: 'next', unit: 'kg', iban: 'next' });

      group.reset();
      expect(group.getRawValue()).toEqual({ name: '', unit: 'kg', iban: '' });
    });

    it.each([
      ['a missing field', { rows: { lines: row } }, 'none'],
      ['an omitted field', { rows: { lines: row }, omit: ['lines.0.note'] }, 'none'],
      ['a row without a factory', {}, ''],
    ])('leaves nothing in %s', (_, given, note) => {
      saveForOther({ lines: [{ name: 'next' }] });
      const { group } = start('order', new FormGroup({ lines: new FormArray([]) }), given);
      group.controls.lines.push(row('first', 'first'));
      store.activeUser = OTHER;
      expect(group.value).toEqual({ lines: [{ name: 'next', note }] });

      group.reset();
      expect(group.value).toEqual({ lines: [{ name: '', note }] });
    });

    it("removes the added keys of a FormRecord that the next user's draft lacks", () => {
      saveForOther({ limits: { shared: 'next' } });
      const limits = new FormRecord({ all: text('1') });
      start('order', new FormGroup({ limits }), {});
      for (const name of ['first', 'shared']) limits.addControl(name, text('first'));
      const values = record(limits.valueChanges);
      store.activeUser = OTHER;

      expect(values).toEqual([{ all: '1', shared: 'next' }]);
    });
  });

  describe('with controls that depend on others', () => {
    const place = { country: 'DE', city: 'Bonn', street: 'Markt', note: '' };
    function newPlace() {
      const group = new FormGroup({ country: text(), city: text(), street: text(), note: text() });
      const { country, city, street } = group.controls;
      country.valueChanges.subscribe(() => city.setValue(''));
      city.valueChanges.subscribe(() => street.setValue(''));
      return group;
    }

    it('restores those that a subscriber clears, and saves nothing', () => {
      store.setData('user', 'order', place);
      const writes = record(store.observeData('user', 'order'));
      const { group } = start('order', newPlace(), {});
      expect([group.value, writes]).toEqual([place, []]);

      group.controls.note.setValue('ring');
      expect(store.getData('user', 'order')).toEqual({ ...place, note: 'ring' });
    });

    it('restores them after a change from outside, and after a switch', () => {
      store.setData('user', 'order', place);
      const { group } = start('order', newPlace(), {});
      const values = record(group.valueChanges);
      store.setData('user', 'order', 'AT', { dataPath: 'country' });
      store.activeUser = OTHER;
      store.activeUser = USER;

      const moved = { ...place, country: 'AT' };
      expect([values.at(-1), store.getData('user', 'order')]).toEqual([moved, moved]);
    });

    it.each(['control', 'group'])('restores one that a subscriber of the %s adds', (source) => {
      store.setData('user', 'order', { kind: 'firm', vat: 'DE1' });
      const group: any = new FormGroup({ kind: text() });
      (source === 'group' ? group : group.controls.kind).valueChanges.subscribe(() => {
        if (!group.controls.vat) group.addControl('vat', text());
      });
      start('order', group, {});

      expect(group.value).toEqual({ kind: 'firm', vat: 'DE1' });
      expect(store.getData('user', 'order')).toEqual(group.value);
    });

    it('keeps what a subscriber puts in an omitted one', () => {
      store.setData('user', 'order', { name: 'Ada' });
      const group = new FormGroup({ name: text(), greeting: text() });
      const { name, greeting } = group.controls;
      name.valueChanges.subscribe((value) => greeting.setValue(`Dear ${value}`));
      start('order', group, { omit: ['greeting'] });
      expect(group.value).toEqual({ name: 'Ada', greeting: 'Dear Ada' });
    });

    it('ends with the saved value if a subscriber never accepts it', () => {
      store.setData('user', 'order', { name: 'Ada' });
      const name = text();
      name.valueChanges.subscribe((value) => name.setValue(`${value}!`, { emitEvent: false }));
      const { group } = start('order', new FormGroup({ name }), {});
      expect([group.value, store.getData('user', 'order')]).toEqual([
        { name: 'Ada' },
        { name: 'Ada' },
      ]);
    });

    it('stays empty if a subscriber clears the draft that is being restored', () => {
      const { group, draft } = start('order', newPlace(), {});
      group.controls.note.valueChanges.subscribe((note) => note === 'sent' && draft.clear());
      store.setData('user', 'order', { ...place, note: 'sent' });
      expect([group.value.country, store.hasData('user', 'order')]).toEqual(['', false]);
    });
  });

  describe('with a saved field that has no control', () => {
    beforeEach(() => store.setData('user', 'order', { name: 'Ada', city: 'Oslo' }));

    it('keeps it through other changes, but not for the next user', () => {
      const { group } = start('order', new FormGroup({ name: text() }), {});
      group.patchValue({ name: 'Bo' });
      expect(store.getData('user', 'order')).toEqual({ name: 'Bo', city: 'Oslo' });

      store.activeUser = OTHER;
      group.addControl('city', text());
      expect(group.value).toEqual({ name: '', city: '' });
    });

    it('restores it to the control that a child adds, and forgets it with that control', async () => {
      const City = Component({
        selector: 'app-city',
        imports: [ReactiveFormsModule],
        template: `<input [formControl]="control" />`,
      })(
        class {
          parent = inject(FormGroupDirective);
          control = text();
          ngOnInit() {
            this.parent.form.addControl('city', this.control);
          }
        },
      );
      const { component, inputs } = render(
        class {
          group = new FormGroup({ name: text() });
          draft = persistForm(this.group, 'user', 'order');
          values = record(this.group.valueChanges);
        },
        {
          imports: [ReactiveFormsModule, City],
          template: `<div [formGroup]="group"><app-city /></div>`,
        },
      );
      await Promise.resolve();
      expect([inputs()[0].value, component.group.get('city').dirty]).toEqual(['Oslo', true]);
      expect([store.getData('user', 'order').city, component.values.at(-1).city]).toEqual([
        'Oslo',
        'Oslo',
      ]);

      component.group.removeControl('city');
      expect(store.getData('user', 'order')).toEqual({ name: 'Ada' });
    });
  });

  describe('with rows of two shapes', () => {
    const [card, bank] = [
      { kind: 'card', number: '4111' },
      { kind: 'bank', iban: 'DE1' },
    ];
    const shaped = ({ kind }) =>
      new FormGroup({ kind: text(kind), [kind === 'card' ? 'number' : 'iban']: text() });

    it.each([
      ['needs the row', shaped],
      ['has a default for it', (row = card) => shaped(row)],
    ])('gives the saved row to a factory that %s, and replaces a misfit', (_, ways) => {
      store.setData('user', 'order', { ways: [bank, card, bank] });
      const first = new FormGroup({ ways: new FormArray([shaped(card)]) });
      const { group } = start('order', first, { rows: { ways } });
      expect(group.value).toEqual({ ways: [bank, card, bank] });

      store.activeUser = OTHER;
      expect(group.value).toEqual({ ways: [{ kind: 'card', number: '' }] });
    });
  });

  it('moves the control of a row with that row, and its omitted field too', () => {
    const row = () => new FormGroup({ text: text(), card: text() });
    const lines = new FormArray([row(), row(), row()]);
    start('order', new FormGroup({ lines }), { rows: { lines: row }, omit: ['lines.*.card'] });
    lines.patchValue([{ text: 'Apples', card: '1' }, { card: '2' }, { card: '3' }]);
    const before = [...lines.controls];
    store.deleteData('user', 'order', { dataPath: 'lines.0' });

    expect(lines.controls.map((control) => before.indexOf(control))).toEqual([1, 2]);
    expect(lines.value.map(({ card }) => card)).toEqual(['2', '3']);
  });

  it('gives a control the very object that it began with, for a select to find', () => {
    const [post, air] = [{ way: 'post' }, { way: 'air' }];
    const { group, draft } = start('order', new FormGroup({ by: new FormControl(post) }), {});
    group.setValue({ by: air });
    draft.clear();
    expect(group.value.by).toBe(post);

    post.way = 'changed in place';
    store.activeUser = OTHER;
    expect(group.value.by).toEqual({ way: 'post' });
  });

  it('saves a value that was changed in place and set again', () => {
    const { group } = start('order', new FormGroup({ tags: new FormControl(['a']) }), {});
    for (const tag of ['b', 'c']) {
      group.value.tags.push(tag);
      group.controls.tags.updateValueAndValidity();
    }
    expect(store.getData('user', 'order')).toEqual({ tags: ['a', 'b', 'c'] });
  });

  it('follows a key signal', () => {
    const key = signal('a');
    const { group } = start(key);
    group.patchValue({ name: 'first' });
    key.set('b');
    TestBed.tick();
    expect(group.getRawValue()).toEqual(initial);

    key.set('a');
    TestBed.tick();
    expect([group.value.name, store.findKeys('user')]).toEqual(['first', ['a']]);
  });

  it('names the array that it has no factory for', () => {
    store.setData('user', 'order', { lines: [line('tea'), line('jam')] });
    start('order', newGroup(), {});
    expect(log.text()).toBe('persistForm needs rows["lines"].');
    expect(store.getData('user', 'order').lines).toHaveLength(2);
  });

  it('names a malformed group or factory', () => {
    expect(() => start('order', text())).toThrow('"group"');
    expect(() => start('order', newGroup(), { rows: { lines: 1 } })).toThrow('"rows.lines"');
  });

  it('repaints an OnPush view, and keeps the focus and the omitted field', () => {
    const { inputs } = render(
      class {
        group = newGroup();
        draft = persistForm(this.group, 'user', 'order', options);
      },
      {
        imports: [ReactiveFormsModule],
        template: `<input [formControl]="group.controls.card" />
          @for (line of group.controls.lines.controls; track line) {
            <input [formControl]="line.controls.text" />
          }`,
      },
    );
    const texts = () => (TestBed.tick(), inputs().map(({ value }) => value));
    const [card, focused] = inputs();
    typeInto(card, '4111');
    typeInto(focused, 'typed');
    store.setData('user', 'order', line('new'), { dataPath: 'lines.1' });
    expect(texts()).toEqual(['4111', 'typed', 'new']);
    expect(document.activeElement).toBe(focused);

    store.activeUser = OTHER;
    expect(texts()).toEqual(['', '']);
    store.activeUser = USER;
    expect(texts()).toEqual(['', 'typed', 'new']);
  });
});
