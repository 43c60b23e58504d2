import type { Config } from 'jest';

// A folder with another React, to run the binding's tests on.
const react = process.env['REACT_FROM'];

const config: Config = {
  testEnvironment: 'jsdom',
  // Only there to end a hang: no test is timed, and CI machines can be slow.
  testTimeout: 120_000,
  // Jest would leave one core idle, which is half of a small machine.
  maxWorkers: '100%',
  // Jest keeps much of each file that has run, and collecting a large heap is slow.
  workerIdleMemoryLimit: '1GB',
  // Each use of a global is a slow call out of Jest's sandbox. These are looked up once for a module.
  sandboxInjectedGlobals:
    'Array JSON Map Math Number Object Reflect Set String Symbol Uint8Array WeakMap'.split(' '),
  testSequencer: '<rootDir>/spec/support/slowest-first.mjs',
  roots: ['<rootDir>/lib', '<rootDir>/spec'],
  testMatch: ['**/*.spec.ts?(x)'],
  testPathIgnorePatterns: ['/node_modules/', '/spec/(browser|bench|package)/'],
  modulePathIgnorePatterns: ['/spec/(auth-libraries|bench|package)/'],
  moduleNameMapper: {
    '^rx-context-store$': '<rootDir>/lib/index.ts',
    '^rx-context-store/(.*)$': ['', 'add-ons/', 'integrations/'].map(
      (folder) => `<rootDir>/lib/${folder}$1/index.ts`,
    ),
    ...(react && { '^(react(?:-dom)?(?:/.*)?)$': `${react}/$1` }),
  },
  transform: {
    '/node_modules/.+\\.m?js$': '<rootDir>/spec/support/esbuild-transform.mjs',
    '\\.(tsx?|m?js)$': [
      'ts-jest',
      {
        tsconfig: {
          target: 'ES2022',
          module: 'CommonJS',
          moduleResolution: 'Node',
          jsx: 'react-jsx',
          allowJs: true,
          isolatedModules: true,
        },
      },
    ],
  },
  // These packages ship as ES modules only.
  transformIgnorePatterns: [
    '/node_modules/(?!@noble/|@angular/|@ngrx/|@ngxs/|arktype/|@ark/|arkregex/|cookie-es/)',
  ],
};

export default config;
