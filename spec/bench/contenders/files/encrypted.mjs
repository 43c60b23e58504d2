import { files } from 'rx-context-store/files';
import { ENCRYPTED, openEncryptedStore } from '../records/encrypted.mjs';

export async function openFiles() {
  const scans = files(await openEncryptedStore(), 'device', ENCRYPTED);
  return { put: (file) => scans.put('scan', file), get: () => scans.get('scan') };
}
