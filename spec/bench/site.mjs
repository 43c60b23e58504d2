import { fileURLToPath } from 'node:url';
import { bundle } from '../browser/support/bundle.mjs';
import { serve } from '../browser/support/server.mjs';

const headers = {
  'content-type': 'text/html; charset=utf-8',
  // No contender can reach the network.
  'content-security-policy': "default-src 'none'; script-src 'self'",
  // An isolated page gets a clock with steps of 5 µs, not 100 µs.
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-embedder-policy': 'require-corp',
};

const STEPS = { everyday: 'everyday-steps', records: 'record-steps', files: 'file-steps' };
const scripts = new Map();

/** The page's script, which holds one contender alone. */
export function scriptOf(suite, id, steps = STEPS[suite]) {
  const path = `./contenders/${suite}/${id}.mjs`;
  const contents = `
    import * as contender from '${path}';
    import { stepsFor } from './page/${steps}.mjs';
    globalThis.steps = stepsFor(contender);`;
  const costs = `
    import { costSteps } from './page/cost-steps.mjs';
    Object.assign(globalThis.steps, costSteps());`;

  if (!scripts.has(path + steps)) {
    const stdin = {
      contents: steps === STEPS.records && id === 'ours' ? contents + costs : contents,
      resolveDir: fileURLToPath(new URL('.', import.meta.url)),
    };
    const define = { 'process.env.NODE_ENV': '"production"' };
    scripts.set(path + steps, bundle(undefined, { entryPoints: undefined, stdin, define }));
  }
  return scripts.get(path + steps);
}

/** Serves a page with that script, on an origin of its own. */
export function serveSite(script) {
  const page = (_request, response) =>
    response.writeHead(200, headers).end('<!doctype html><script src="/page.js"></script>');
  return serve({ routes: { '/': page, '/page.js': script } });
}
