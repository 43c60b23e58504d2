import { minify } from 'terser';
import { defineConfig } from 'tsdown';
import { slimLocalForage, withoutAppMethods } from './tools/slim-localforage.mjs';

// Built together, the entries share one copy of the core.
const entry = {
  index: 'lib/index.ts',
  angular: 'lib/integrations/angular/index.ts',
  react: 'lib/integrations/react/index.ts',
  testing: 'lib/testing/index.ts',
  devtools: 'lib/integrations/devtools/index.ts',
  compression: 'lib/integrations/compression/index.ts',
  session: 'lib/add-ons/session/index.ts',
  'ngrx-signals': 'lib/integrations/ngrx-signals/index.ts',
  'ngrx-store': 'lib/integrations/ngrx-store/index.ts',
};

const modules = {
  entry,
  platform: 'neutral',
  target: 'es2022',
  fixedExtension: true,
  dts: true,
  // Without a hash, the shared declarations take the name index.d.mts from the entry's own.
  hash: true,
  checks: { pluginTimings: false },
  outputOptions: {
    codeSplitting: {
      groups: [
        // Left alone, the add-ons split the core into pieces, and an app's bundle compresses worse.
        { name: 'core', test: /lib[\\/]store[\\/]context-store\.ts$/ },
        // A bundler leaves out the import of localForage only together with its whole file.
        { name: 'local-forage-backend', test: /local-forage-backend\.ts$/ },
        // In one file with `cached`, it would bring the imports from RxJS of both.
        { name: 'persist', test: /persist[\\/]persist\.ts$/ },
      ],
    },
  },
};

// Inlines constants, which an app's esbuild would not. Names, lines and comments stay readable.
const compress = {
  name: 'compress',
  renderChunk: (code, { fileName }) =>
    fileName.endsWith('.mjs')
      ? minify(code, {
          module: true,
          ecma: 2022,
          mangle: false,
          // A function that moves into its caller would be made anew at each call.
          compress: { reduce_funcs: false, inline: 1, passes: 2, keep_classnames: true },
          format: { beautify: true, comments: 'all', preserve_annotations: true },
        })
      : null,
};

// The code of these packages is inside some of the built files, so their licences go with it.
const licences = {
  'noble-ciphers': '@noble/ciphers/LICENSE',
  'noble-hashes': '@noble/hashes/LICENSE',
  localforage: 'localforage/LICENSE',
  rxjs: 'rxjs/LICENSE.txt',
};

export default defineConfig([
  {
    ...modules,
    format: 'esm',
    plugins: [
      {
        name: 'slim-localforage',
        resolveId: { order: 'pre', handler: slimLocalForage },
        transform: withoutAppMethods,
      },
      compress,
    ],
    deps: { onlyBundle: ['localforage'] },
    // Else a shared file may keep a bare import of `localForageBackend`, which bundlers warn about.
    treeshake: { moduleSideEffects: false },
  },
  {
    ...modules,
    format: 'cjs',
    // @noble ships as ES modules only, which Jest and older Node cannot require.
    deps: { alwaysBundle: [/^@noble\//], onlyBundle: [/^@noble\//] },
  },
  {
    name: 'script',
    entry: { 'rx-context-store': 'lib/index.ts' },
    format: 'iife',
    globalName: 'RxContextStore',
    platform: 'browser',
    target: 'es2022',
    minify: true,
    checks: modules.checks,
    dts: false,
    deps: { alwaysBundle: () => true, onlyBundle: false },
    outputOptions: { entryFileNames: '[name].min.js' },
    copy: Object.entries(licences).map(([name, file]) => ({
      from: `node_modules/${file}`,
      to: 'dist/licenses',
      rename: `${name}.txt`,
    })),
  },
]);
