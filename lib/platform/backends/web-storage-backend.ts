import type { Device, WebStorageLike } from '../device/device';
import type { Backend } from '../../model/types';
import { BLOCKED, makeBackend, MEMORY, requireMethods } from './backend';

/**
 * A backend over anything shaped like `localStorage`. It keeps one item for each key, and touches
 * no item that is not its own.
 *
 * @example
 * ContextStore.create({ backends: { secureStorageEncrypted: webStorageBackend(sessionStorage) } });
 */
export function webStorageBackend(storage: WebStorageLike): Backend {
  requireMethods('webStorageBackend', storage, ['getItem', 'setItem', 'removeItem', 'key']);
  return makeBackend(() => ({ kind: 'sync', label: 'webStorage', storage }));
}

export function deviceStorageBackend(label: keyof Device & `${string}Storage`): Backend {
  return makeBackend((_, device) => {
    const storage = device[label];
    if (storage === 'blocked') return BLOCKED;
    return storage ? { kind: 'sync', label, storage } : MEMORY;
  });
}
