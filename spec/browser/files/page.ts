// The test page, with sealed files.
import { files } from 'rx-context-store/files';
import '../support/page';

const MB = 2 ** 20;

/** The same bytes for the same seed, which no storage engine can compress. */
function bytesOf(megabytes: number, seed: number) {
  let state = seed;
  const next = () => ((state ^= state << 13), (state ^= state >>> 17), (state ^= state << 5));
  return new Uint32Array((megabytes * MB) / 4).map(next);
}

Object.assign(globalThis, {
  async startFiles(options) {
    await start(options);
    globalThis.scans = files(store, 'user', { storage: 'secureStorageEncrypted' });
  },
  fileOf: (megabytes, seed) =>
    new File([bytesOf(megabytes, seed)], `scan-${seed}.pdf`, { type: 'application/pdf' }),

  /** Whether the key gives the very file that `fileOf` makes. */
  async holds(key, megabytes, seed) {
    const file = await scans.get(key);
    if (file?.name !== `scan-${seed}.pdf` || file.type !== 'application/pdf') return false;
    const [found, expected] = [new Uint32Array(await file.arrayBuffer()), bytesOf(megabytes, seed)];
    return found.length === expected.length && found.every((word, at) => word === expected[at]);
  },

  /** How many pieces of a megabyte are on the disk, counted without the library. */
  async pieces() {
    const database = await settled(indexedDB.open('rxcs-files:context-store'));
    const count = await settled(database.transaction('bytes').objectStore('bytes').count());
    database.close();
    return count;
  },

  /** Starts a put, and resolves once it has saved two pieces. It goes on at `resume()`. */
  putHalfway(key, megabytes, seed) {
    const { encrypt } = SubtleCrypto.prototype;
    let calls = 0;
    return new Promise<void>((reached) => {
      SubtleCrypto.prototype.encrypt = async function (...args) {
        if (++calls === 3) await new Promise((resume) => ((globalThis.resume = resume), reached()));
        return encrypt.apply(this, args);
      };
      globalThis.saved = scans.put(key, fileOf(megabytes, seed));
    });
  },
});
