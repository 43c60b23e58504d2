import { createRequire } from 'node:module';

const ofJest = createRequire(createRequire(import.meta.url).resolve('jest'));
const { default: Sequencer } = ofJest('@jest/test-sequencer');

const isSlow = ({ path }) => /model-based|histories|racing-tabs|limits|cost/.test(path);

/**
 * On a first run Jest takes a short file for a quick one. These are short and slow, and one that
 * started last would leave the other cores idle.
 */
export default class SlowestFirst extends Sequencer {
  async sort(tests) {
    const sorted = await super.sort(tests);
    return sorted.sort((a, b) => isSlow(b) - isSlow(a));
  }
}
