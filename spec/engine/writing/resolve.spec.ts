import { map, of } from 'rxjs';
import { Content } from '../../../lib/model/values/content';
import { resolve } from '../../../lib/engine/writing/resolve';
import { itMirrorsASilentSource, marbles } from '../../model/support/marbles';
import { refusal } from '../../model/support/properties';
import { DEVICE, edit, slot } from '../../model/support/records';

/** The step over a reader that finds `saved` at every key. */
function resolveOver(saved?: string) {
  const reader = {
    read: () => ({ saved: saved && new Content(saved) }),
    peek: () => undefined,
    settleLifetime: () => undefined,
    isTaken: () => saved !== undefined,
  };
  return resolve({
    reader,
    startEdit: () => undefined,
    versionsRead: { read: reader.read, forWrite: () => undefined },
  });
}

function resultOf(edits, saved?: string): any {
  let result;
  of(edits)
    .pipe(resolveOver(saved))
    .subscribe((writes) => (result = writes));
  return result;
}

describe('resolve', () => {
  itMirrorsASilentSource(() => resolveOver());

  it(
    'gives each edit its value, and goes on after a refusal',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-w-p-x-u-d-|', {
        w: [edit({ value: 1 })],
        p: [edit({ path: ['b'], value: 2 })],
        x: [edit({ value: Symbol() })],
        u: [edit({ operation: 'update', path: ['a'], value: (a) => a + 1 })],
        d: [edit({ value: 0, ifAbsent: true })],
      });
      const subs = '       ^----------!';
      const expected = '   -w-p-x-u-d-|';

      const texts$ = source.pipe(
        resolveOver('{"a":1}'),
        map((writes: any) => writes.error?.code ?? writes.map(({ content }) => content.text)),
      );

      expectObservable(texts$).toBe(expected, {
        w: ['1'],
        p: ['{"a":1,"b":2}'],
        x: 'invalid-value',
        u: ['{"a":2}'],
        d: [],
      });
      expectSubscriptions(source.subscriptions).toBe(subs);
    }),
  );

  it('changes nothing that it is given', () => {
    const edits = Object.freeze([Object.freeze(edit({ path: ['b'], value: Object.freeze({}) }))]);

    expect(resultOf(edits, '{}')[0].content.text).toBe('{"b":{}}');
  });

  it("makes one write of a batch's rows for one key, with the lifetime that one named", () => {
    const rows = [edit({ value: {}, lifetime: { ttl: 5 } }), edit({ path: ['b'], value: 2 })];
    const [write, ...others] = resultOf(rows);

    expect([write.content.text, write.lifetime, others]).toEqual(['{"b":2}', { ttl: 5 }, []]);
  });

  it('passes no lifetime across a delete', () => {
    const rows = [edit({ value: 1, lifetime: { ttl: 5 } }), edit(), edit({ value: 3 })];

    expect(resultOf(rows)).toMatchObject([{ lifetime: undefined, previous: undefined }]);
  });

  it.each([0, -1])('leaves no value with a ttl of %d', (ttl) => {
    expect(resultOf([edit({ value: 1, lifetime: { ttl } })])).toMatchObject([
      { content: undefined },
    ]);
  });

  it('calls a path write a guess while its scope loads, and keeps the change alone', () => {
    const loading = slot(DEVICE);
    loading.scope.loading = true;
    const [{ isGuess, patch }] = resultOf([edit({ slot: loading, path: ['b'], value: 2 })]);

    expect([isGuess, patch.text]).toEqual([true, '["set",["b"],2]']);
  });

  it('refuses a whole batch for one row', () => {
    expect(resultOf([edit({ value: 1 }), edit({ path: ['b'], value: 1 })])).toEqual({
      error: refusal('invalid-path'),
    });
  });
});
