import fc from 'fast-check';
import { deriveSecret, Keyring, type Coverage } from '../../../lib/platform/crypto/keyring';
import { SEEDED } from '../../model/support/properties';

const [first, second] = ['first', 'second'].map(deriveSecret);
const everything = (): Coverage => ({ boundary: undefined, prefix: '' });

describe('a keyring', () => {
  it('applies the longest prefix, and then a named boundary, in whatever order they were set', () => {
    const keys = [
      { boundary: undefined, prefix: '' },
      { boundary: 'user', prefix: '' },
      { boundary: undefined, prefix: 'card' },
      { boundary: 'subject', prefix: 'card' },
    ] as const;
    const secrets = keys.map((_, index) => deriveSecret(`key ${index}`));
    fc.assert(
      fc.property(fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }), (order) => {
        const ring = new Keyring();
        for (const index of order) ring.set(keys[index], secrets[index]);
        expect([
          ring.secretFor(ring.current, 'device', 'note'),
          ring.secretFor(ring.current, 'user', 'note'),
          ring.secretFor(ring.current, 'user', 'card/1'),
          ring.secretFor(ring.current, 'subject', 'card/1'),
        ]).toEqual(secrets);
      }),
      { ...SEEDED, numRuns: 50 },
    );
  });

  it('leaves an earlier view its key when another is set, until both are revoked', () => {
    const ring = new Keyring();
    ring.set(everything(), first);
    const views = [ring.current];
    ring.set(everything(), second);
    views.push(ring.current);
    const secrets = () => views.map((keys) => ring.secretFor(keys, 'user', 'k'));
    expect(secrets()).toEqual([first, second]);

    ring.revoke();
    ring.set(everything(), first);
    expect(secrets()).toEqual([undefined, undefined]);
  });

  it('lets a rotation reach earlier views, also after the same key was set again', () => {
    const ring = new Keyring();
    ring.set(everything(), first);
    const view = ring.current;
    ring.set(everything(), deriveSecret('first'));
    ring.rotate(ring.current[0], second);

    expect(ring.secretFor(view, 'user', 'k')).toBe(second);
  });

  it('can spare some keys from a revocation', () => {
    const ring = new Keyring();
    ring.set(everything(), first);
    ring.set({ boundary: 'device', prefix: '' }, second);
    const view = ring.current;
    ring.revoke(({ boundary }) => boundary === 'device');

    expect(ring.secretFor(view, 'device', 'k')).toBe(second);
    expect(ring.secretFor(view, 'user', 'k')).toBeUndefined();
  });
});
