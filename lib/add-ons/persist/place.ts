import type { AnyDataApi } from '../../api/data-api';
import type { Boundary } from '../../model/places';
import { openEntry, type Entry } from './entry';
import type { Settings } from './options';

/** Where a host is saved. */
export interface Place extends Entry {
  /** A copy of the saved value, which nothing has frozen. */
  read(): unknown;
  remove(): void;
  savedAt(): number | null;
}

export function openPlace(
  api: AnyDataApi,
  boundary: Boundary,
  key: string,
  settings: Settings,
): Place {
  const where = { storage: settings.storage };
  return {
    ...openEntry(api, boundary, key, settings),
    read: () => api.getData<unknown>(boundary, key, where),
    remove: () => void api.deleteData(boundary, key, where),
    savedAt() {
      const updatedAt = api.getDataMetadata(boundary, key, where)?.updatedAt;
      return updatedAt ? Date.parse(updatedAt) : null;
    },
  };
}
