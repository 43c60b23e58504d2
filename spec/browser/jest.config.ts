import type { Config } from 'jest';

const config: Config = {
  rootDir: '../..',
  roots: ['<rootDir>/spec/browser'],
  testEnvironment: 'node',
  testMatch: ['**/*.spec.ts'],
  // One browser at a time, and room for a slow machine: tests wait for conditions.
  maxWorkers: 1,
  testTimeout: 300_000,
  globalSetup: '<rootDir>/spec/browser/support/check-chromium.ts',
  transform: { '\\.(ts|m?js)$': '<rootDir>/spec/support/esbuild-transform.mjs' },
  // @noble ships as ES modules only.
  transformIgnorePatterns: ['/node_modules/(?!@noble/)'],
};

export default config;
