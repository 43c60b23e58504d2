/** Another library's database, shaped like localForage. */
export function oldStorage(values: object) {
  const items = new Map<unknown, unknown>(Object.entries(values));
  return {
    items,
    keys: async () => [...items.keys()],
    getItem: async (key: string) => items.get(key),
    removeItem: async (key: string) => void items.delete(key),
  };
}
