/** @jest-environment node */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

const HISTORIES = 500;

/** Without these, agreeing with the model would prove little. */
const HARD_CASES = [
  ...['compaction', 'crash in compaction', 'stall in compaction', 'fail in compaction'],
  ...['crash in a save', 'stall in a save', 'fail in a save', 'freeze in a save', 'failed flush'],
  ...['crash at a Web Storage call', 'full localStorage', 'spill', 'write before loading'],
  ...['lost message', 'late message', 'doubled message', 'read of another page', 'read of a batch'],
  ...['erase of saved data', 'rotation', 'expiry', 'migration', 'eviction', 'refusal'],
  ...['late write for another user', 'default', 'default before loading'],
  ...['import', 'import before loading', 'import that yields'],
  ...['overwriting import before loading', 'overwriting import after loading'],
  ...['task that queued for its lock', 'task after one in another page'],
  ...['call while a save waits', 'revocation while a save waits'],
  ...['lifetime kept from a lost update', 'page hidden with an update held back'],
  ...['edits of two pages merged', 'first edits of two pages merged', 'batch of parts merged'],
  ...['moved row with an id followed', 'moved row without an id followed'],
  ...['rows appended by two pages', 'edit above an unseen whole write'],
  ...['conflict', 'conflict that had to be reported', 'fold', 'write that a fold has passed'],
];

/** In a process of its own, histories run twice as fast as inside Jest's sandbox. */
function soak(settings: Record<string, string>) {
  const env = { ...process.env, REPLAY: '', ...settings };
  return spawnSync(process.execPath, [join(__dirname, 'soak.mjs')], { env, encoding: 'utf8' });
}

describe('three tabs on a faulty device', () => {
  it(`agree with the model in ${HISTORIES} histories that reach the hard cases`, () => {
    const { status, stdout, stderr } = soak({ SEED: '10', HISTORIES: String(HISTORIES) });
    const reached = (name: string) =>
      Number(RegExp(`(\\d+)  ${name}$`, 'm').exec(stdout)?.[1] ?? 0);

    if (status !== 0) throw new Error(stderr);
    expect(stdout).toContain(`${HISTORIES} passed`);
    expect(HARD_CASES.filter((name) => reached(name) < 3)).toEqual([]);
    expect(reached('too many orders, so judged only in part')).toBeLessThan(HISTORIES * 0.06);
  }, 600_000);
});
