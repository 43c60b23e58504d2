// Bundles the soak test with the library's source and runs it, which is faster than under Jest.
// SEED and HISTORIES choose the run, and WORKERS how many cores it takes. It goes on after a
// failure, and ends with the REPLAY that repeats each one alone.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const fromHere = (path) => fileURLToPath(new URL(path, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'soak-'));
const outfile = join(folder, 'soak.cjs');

buildSync({
  entryPoints: [fromHere('soak.ts')],
  outfile,
  bundle: true,
  platform: 'node',
  alias: {
    // Node's own choice is the ES5 build, which is slower.
    rxjs: fromHere('../../node_modules/rxjs/dist/esm/index.js'),
    'rx-context-store': fromHere('../../lib/index.ts'),
    'rx-context-store/compression': fromHere('../../lib/integrations/compression/index.ts'),
    'rx-context-store/testing': fromHere('../../lib/testing/index.ts'),
  },
});

const flags = [
  // Histories make much short-lived garbage, which a large young generation clears cheaply.
  '--min-semi-space-size=64',
  '--max-semi-space-size=64',
];
const { status } = spawnSync(process.execPath, [...flags, outfile], { stdio: 'inherit' });
process.exitCode = status ?? 1;
rmSync(folder, { recursive: true });
