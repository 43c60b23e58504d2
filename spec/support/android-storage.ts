const MB = 1024 * 1024;
const bytes = (text: string) => Buffer.byteLength(text);

/**
 * An AsyncStorage with the limits that are documented for Android: it takes a row of any size but
 * reads none of over 2 MB, and its database ends at 6 MB. No device was used to check it.
 */
export function androidStorage({
  rowLimit = 2 * MB,
  capacity = 6 * MB,
  multiSet = true,
  setMany = false,
} = {}) {
  const rows = new Map<string, string>();
  const sizes = new Map<string, number>();
  const sum = (all: Map<string, number>) => [...all.values()].reduce((a, b) => a + b, 0);

  async function setAll(pairs: [string, string][]) {
    await storage.beforeChange();
    const next = new Map(sizes);
    for (const [name, text] of pairs) next.set(name, bytes(name) + bytes(text));
    if (sum(next) > storage.capacity) {
      throw new Error('database or disk is full (code 13 SQLITE_FULL)');
    }
    for (const [name, text] of pairs) {
      rows.set(name, text);
      sizes.set(name, next.get(name));
    }
  }

  const storage = {
    rows,
    capacity,
    rowLimit,
    used: () => sum(sizes),
    beforeChange: (): unknown => undefined,
    getAllKeys: async () => [...rows.keys()].sort(),
    async getItem(name: string) {
      if (sizes.get(name) > storage.rowLimit) {
        throw new Error('Row too big to fit into CursorWindow requiredPos=0, totalRows=1');
      }
      return rows.get(name) ?? null;
    },
    setItem: (name: string, text: string) => setAll([[name, text]]),
    ...(multiSet && { multiSet: setAll }),
    ...(setMany && { setMany: (entries) => setAll(Object.entries(entries)) }),
    async removeItem(name: string) {
      await storage.beforeChange();
      rows.delete(name);
      sizes.delete(name);
    },
  };
  return storage;
}
