export type { InitialData } from './initial-data';
export { seedScript, type SeedOptions } from './seed-script';
export { createTestDevice, type TestDevice, type TestDeviceOptions } from './test-device';
export { createTestStore, type TestStoreOptions } from './test-store';
export type { StorageCall, TestMessage, TestTab } from './types';
