// Bundles the soak test with the library's source and runs it, which is faster than under Jest.
// SEED and HISTORIES choose the run. A failure prints the REPLAY that repeats it alone.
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
    'rx-context-store': fromHere('../../lib/index.ts'),
    'rx-context-store/compression': fromHere('../../lib/integrations/compression/index.ts'),
    'rx-context-store/testing': fromHere('../../lib/testing/index.ts'),
  },
});
process.exitCode = spawnSync(process.execPath, [outfile], { stdio: 'inherit' }).status ?? 1;
rmSync(folder, { recursive: true });
