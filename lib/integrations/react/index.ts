'use client';

export { ContextStoreProvider, type ContextStoreProviderProps, useContextStore } from './provider';
export type { DataDetails, SetData, UseData, UseDataOptions, UseDataResult } from './types';
export { useCollection } from './use-collection';
export { useData, useDataSuspense } from './use-data';
