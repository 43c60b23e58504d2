import { files } from 'rx-context-store/files';
import { virtualDevice } from '../session/support';

export const MB = 2 ** 20;

export const fileOf = (text: string, name = 'scan.pdf') =>
  new File([text], name, { type: 'application/pdf', lastModified: 7 });

export const textOf = async (file: Promise<File | undefined>) => (await file)?.text();

/** A test device whose tabs have `scans`. `pieces` has the names of the bytes on its disk. */
export function fileDevice(options = {}, deviceOptions = {}) {
  const world = virtualDevice(deviceOptions);
  const pieces = new Set<string>();
  const faults = { onCall: (call): unknown => void call };
  const isPiece = ({ name }) => name?.startsWith('[[');
  world.device.onStorageCall = async (call) => {
    if (call.disk !== 'indexedDB') return;
    await faults.onCall({ ...call, isPiece: isPiece(call) });
    if (isPiece(call) && call.method === 'set') pieces.add(call.name);
    if (isPiece(call) && call.method === 'remove') pieces.delete(call.name);
  };

  function start(tab, key = 'key') {
    const { store } = tab;
    store.activeUser = 'ada';
    if (key) store.setEncryptionKey(key);
    return { tab, store, scans: files(store, 'user', options) };
  }

  /** Holds the write of a file's second piece back. Resolves to the function that lets it go. */
  const holdSecondPiece = () =>
    new Promise<() => void>((held) => {
      faults.onCall = ({ isPiece, method, name }) =>
        isPiece && method === 'set' && name.endsWith(',1]')
          ? new Promise<void>((resume) => {
              faults.onCall = () => undefined;
              held(resume);
            })
          : undefined;
    });

  const open = (storeOptions = {}) => start(world.openTab(storeOptions));
  return { ...world, pieces, faults, start, open, holdSecondPiece };
}
