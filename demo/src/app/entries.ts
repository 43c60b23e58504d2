import { collection, type DataApi, type Entries } from 'rx-context-store';
import { files } from 'rx-context-store/files';
import * as v from 'valibot';

// A draft is saved while it is unfinished, so the strict rules are left to the form.
const line = v.object({ item: v.string(), quantity: v.nullable(v.number()) });
const draft = v.object({
  // With an id, an edit finds its row whatever another tab has done to the list.
  lines: v.array(v.object({ id: v.string(), ...line.entries })),
  fileKey: v.nullable(v.custom<FileKey>((key) => String(key).startsWith('file:'))),
});
const order = v.object({
  id: v.number(),
  customer: v.string(),
  lines: v.array(line),
  fileName: v.optional(v.string()),
});
const orders = v.object({ requests: v.number(), list: v.array(order) });

export type FileKey = `file:${string}`;
export type Line = v.InferOutput<typeof line>;
export type Orders = v.InferOutput<typeof orders>;

/** What the app keeps: whom each value belongs to, its shape, where it is and for how long. */
export const entries = {
  device: {
    theme: {
      schema: v.picklist(['system', 'light', 'dark']),
      default: 'system',
      storage: 'localStorage',
    },
    // The user whose session the server has yet to end.
    sessionToEnd: { schema: v.string(), storage: 'localStorage' },
  },
  user: {
    cart: { schema: v.object({ counts: v.record(v.string(), v.number()) }) },
    // #region orders
    orders: {
      schema: orders,
      storage: 'secureStorageEncrypted',
      ttl: '1d',
    },
    // #endregion
    // #region code
    code: { schema: v.string(), ttl: '30s' },
    // #endregion
    'file:': { prefix: true, storage: 'secureStorageEncrypted', ttl: '7d' },
  },
  subject: {
    // #region draft
    draft: {
      schema: draft,
      storage: 'secureStorageEncrypted',
      ttl: '7d',
    },
    // #endregion
  },
} as const satisfies Entries;

// From here on, `injectData` and `inject(ContextStore)` know these keys, paths and types.
declare module 'rx-context-store' {
  interface Register {
    entries: typeof entries;
    strict: true;
  }
}

/** The store, or a view of it. */
export type Data = DataApi<typeof entries, true>;

/** An order that the server has not confirmed. */
export interface UnsentOrder {
  id: string;
  user: string;
  customer: string;
  from: 'draft' | 'cart';
  lines: Line[];
  fileKey: FileKey | null;
}

export const unsentOrders = (data: Data) =>
  collection<UnsentOrder>(data, 'user', 'unsent', { storage: 'secureStorageEncrypted' });

export const attachments = (data: Data) => files(data, 'user');
