import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { transformSync, version } from 'esbuild';

const ownSource = readFileSync(import.meta.filename, 'utf8');

// A Jest transform for ES modules. ts-jest takes many seconds over a package as large as Angular,
// and would leave the browser tests' .mjs helpers as they are, which Jest cannot require.
export default {
  // Jest's own key would outlive a change to this file or to esbuild.
  getCacheKey: (source, file) =>
    createHash('sha1').update([ownSource, version, file, source].join('\0')).digest('hex'),

  process(source, file) {
    const { code } = transformSync(source, {
      // In a file named .mjs, esbuild would take a module's exports for its default export.
      sourcefile: file.replace(/\.mjs$/, '.js'),
      sourcemap: file.includes('node_modules') ? false : 'inline',
      loader: file.endsWith('.ts') ? 'ts' : 'js',
      format: 'cjs',
      // Functions are sent to the page as text, so the target must need no helpers.
      target: 'es2022',
    });
    return { code };
  },
};
