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
  transform: { '\\.(ts|mjs)$': '<rootDir>/spec/support/esbuild-transform.mjs' },
};

export default config;
