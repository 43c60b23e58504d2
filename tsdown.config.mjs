import { defineConfig } from 'tsdown';

// Built together, the entries share one copy of the core.
const entry = {
  index: 'lib/index.ts',
  angular: 'lib/integrations/angular/index.ts',
  react: 'lib/integrations/react/index.ts',
  testing: 'lib/testing/index.ts',
  devtools: 'lib/integrations/devtools/index.ts',
  inspector: 'lib/integrations/inspector/index.ts',
  compression: 'lib/integrations/compression/index.ts',
  session: 'lib/add-ons/session/index.ts',
  files: 'lib/add-ons/files/index.ts',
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
};

// The code of these packages is inside some of the built files, so their licences go with it.
const licences = {
  'noble-ciphers': '@noble/ciphers/LICENSE',
  'noble-hashes': '@noble/hashes/LICENSE',
  'cookie-es': 'cookie-es/LICENSE',
  localforage: 'localforage/LICENSE',
  rxjs: 'rxjs/LICENSE.txt',
};

export default defineConfig([
  { ...modules, format: 'esm', deps: { onlyBundle: ['cookie-es'] } },
  {
    ...modules,
    format: 'cjs',
    // @noble ships as ES modules only, which Jest and older Node cannot require.
    deps: { alwaysBundle: [/^@noble\//], onlyBundle: [/^@noble\//, 'cookie-es'] },
  },
  {
    name: 'ng-add',
    entry: 'lib/integrations/ng-add/ng-add.ts',
    outDir: 'dist/schematics',
    format: 'cjs',
    target: 'es2022',
    checks: modules.checks,
    dts: false,
    deps: { neverBundle: [/^@angular-devkit\//, /^@schematics\//], onlyBundle: [] },
    copy: 'lib/integrations/ng-add/*.json',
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
