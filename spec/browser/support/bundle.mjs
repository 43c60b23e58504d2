import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

/**
 * Bundles a file for the browser and gives its text. `rx-context-store` and its subpaths come from
 * `lib/`, so no build is needed first. It runs from the root of the checkout, as npm scripts do.
 * `root` names another folder to take `lib/` from. Other options are esbuild's.
 */
export async function bundle(entry, { root = process.cwd(), plugins = [], ...options } = {}) {
  const source = {
    name: 'library-source',
    setup: (bundler) =>
      bundler.onResolve({ filter: /^rx-context-store(\/|$)/ }, ({ path }) => ({
        path: ['lib', 'lib/add-ons', 'lib/integrations']
          .map((folder) => join(root, path.replace('rx-context-store', folder), 'index.ts'))
          .find(existsSync),
      })),
  };
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    format: 'iife',
    target: 'es2022',
    plugins: [source, ...plugins],
    ...options,
  });
  return outputFiles[0].text;
}
