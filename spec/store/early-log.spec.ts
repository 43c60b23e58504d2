import { addressOf } from '../../lib/model/address';
import { replacements } from '../../lib/store/engine/early-log';

const scopeOf = (user) => ({ address: addressOf('secureStorage', 'user', user, null, []) });
const write = (kind, key, more = {}): any => ({
  scope: scopeOf('u1'),
  records: [{ kind, key }],
  ...more,
});

describe('a write made before loading', () => {
  const own = write('set', 'token', { ifAbsent: true });

  it.each([
    ['a whole value', write('draft', 'token'), true],
    ['a delete', write('delete', 'token'), true],
    ['a clear of its prefix', write('clear', 'tok'), true],
    ['a clear of everything', write('clear', ''), true],
    ['a clear of another prefix', write('clear', 'tokens'), false],
    ['a value whose key is its prefix', write('draft', 'tok'), false],
    ['a path write', write('patch', 'token'), false],
    ['a default', write('set', 'token', { ifAbsent: true }), false],
    ["another user's clear", write('clear', '', { scope: scopeOf('u12') }), false],
  ])('is replaced or not by %s, and only by a later one', (_, other, expected) => {
    expect(replacements([own, other])(own, 'token')).toBe(expected);
    expect(replacements([other, own])(own, 'token')).toBe(false);
  });

  it('does not replace itself', () => {
    const value = write('draft', 'token');
    expect(replacements([own, value])(value, 'token')).toBe(false);
  });
});
