import fc from 'fast-check';
import { toRules } from '../../../lib/add-ons/session/rules';
import { START, transition } from '../../../lib/add-ons/session/transition';
import { SEEDED } from '../../model/support/properties';

const time = fc.integer({ min: 0, max: 20 }).map((minutes) => minutes * 60_000);
const user = fc.constantFrom('ada', 'bob');
const keyId = fc.constantFrom(undefined, 'one', 'two');
const rules = fc
  .record({
    idle: fc.constantFrom(undefined, '5m'),
    max: fc.constantFrom(undefined, '10m'),
    onTimeout: fc.constantFrom('lock', 'signOut'),
    fetchKey: fc.constantFrom(undefined, () => Promise.resolve('k')),
  })
  .map(toRules);
const saved = fc.record({
  user,
  reason: fc.constantFrom(null, null, null, 'idle', 'manual', 'no-key'),
  since: time,
  activeAt: time,
  updatedAt: time,
  isEstimate: fc.boolean(),
  keyId,
});
const facts = fc.record({
  saved: fc.option(saved, { nil: undefined }),
  activeUser: fc.option(user),
  keyId,
  now: time,
  monotonic: time,
  isTimeConfirmed: fc.boolean(),
});
const event = fc.constantFrom('check', 'touch', 'lock', 'revoked');

/** Checks the step from any state that an earlier step can leave. */
function always(check) {
  const property = fc.property(rules, facts, facts, event, (given, earlier, seen, happened) => {
    const [before] = transition(given, START, 'check', earlier);
    const [next, effects] = transition(given, Object.freeze(before), happened, seen);
    check({ rules: given, before, facts: seen, next, state: next.state, effects, earlier });
  });
  return () => fc.assert(property, { ...SEEDED, numRuns: 3000 });
}

it(
  'revokes a key unless the session is open, or needs none',
  always(({ facts: { keyId }, state: { status }, effects }) => {
    if (keyId && ['locked', 'resuming'].includes(status))
      expect(effects[0]).toBe('revokeEncryptionKey');
  }),
);

it(
  "revokes the last user's key before anything else",
  always(({ before, state, effects }) => {
    if (![null, state.user].includes(before.state.user))
      expect(effects[0]).toBe('revokeEncryptionKey');
  }),
);

it(
  'neither fetches nor counts activity under a saved lock',
  always(({ facts: { saved }, before, next, state, effects }) => {
    if (!saved?.reason) return;
    expect(['locked', 'signedOut']).toContain(state.status);
    expect(effects).not.toContain('fetchKey');
    expect(next.touchedAt).toBeLessThanOrEqual(before.touchedAt);
  }),
);

it(
  'is never open past the deadline, whatever the event',
  always(({ rules: { idle, max }, facts: { saved, now }, state }) => {
    if (!saved) return;
    const deadline = Math.min(saved.since + max, Math.max(saved.since, saved.activeAt) + idle);
    if (now >= deadline) expect(['locked', 'signedOut']).toContain(state.status);
  }),
);

it(
  'erases only if told to, and never after a jump that no server has confirmed',
  always(({ rules: { onTimeout }, facts, earlier, effects }) => {
    if (!effects.includes('eraseUser')) return;
    const isEven = facts.now - facts.monotonic === earlier.now - earlier.monotonic;
    expect([onTimeout, isEven || facts.isTimeConfirmed]).toEqual(['signOut', true]);
  }),
);
