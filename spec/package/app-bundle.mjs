import assert from 'node:assert/strict';
import { build } from 'esbuild';
import { root } from './support.mjs';

const PEERS = ['rxjs', 'react', '@angular/core', '@ngrx/signals', '@ngrx/store'];

/** The source of an app that uses `names`. */
export const using = (names, from = 'rx-context-store') => `export { ${names} } from '${from}';`;

/** Bundles an app without the peers, and gives its text and the files that have code in it. */
export async function appBundle(contents, { minify = false, leftOut = [] } = {}) {
  const { outputFiles, metafile, warnings } = await build({
    stdin: { contents, resolveDir: root },
    absWorkingDir: root,
    bundle: true,
    write: false,
    metafile: true,
    format: 'esm',
    target: 'es2022',
    external: [...PEERS, ...leftOut],
    minify,
  });
  assert.deepEqual(warnings, []);
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs)
    .map(([file, { bytesInOutput }]) => ({ file, bytes: bytesInOutput }))
    .filter(({ bytes }) => bytes > 0);
  return { text: outputFiles[0].text, inputs };
}
