import { quote } from '../model/kinds';
import type { Boundary, Storage } from '../model/places';
import type { View } from '../reading/view';
import type { Services } from './services';

/** The length of each value in a text, by its hash, so that no user's text stays in memory here. */
type Outline = Map<number, number>;

interface Item {
  /** Whom the item was last read for. */
  reader: string;
  /** The last text that the item had, and whose it was. */
  last?: { readonly owner: string; readonly outline: Outline };
  isWarned?: true;
}

export interface CarryOver {
  read(key: string, text: string | null): void;
  wrote(key: string, text: string): void;
}

/** By store, as an app may make a `Storage` for each access. */
const itemsOf = new WeakMap<Services, Map<string, Item>>();

/** Of a large state, the start tells enough. */
const SAMPLE_LENGTH = 4096;

/** In JSON: a field's name with its colon, a string or a number. */
const TOKEN = /"(?:[^"\\]|\\.)*(?:"\s*:?|$)|\d[\d.]*/g;

/**
 * Warns when a library writes one user's state from its memory for the next user. Either it has not
 * read the item again, or it has, found nothing and kept its state, as zustand's `rehydrate` does.
 */
export function watchCarryOver(
  view: View,
  boundary: Boundary,
  storage: Storage,
  services: Services,
): CarryOver | undefined {
  if (view.pin || boundary === 'device') return undefined;
  const items = itemsOf.get(services) ?? new Map<string, Item>();
  itemsOf.set(services, items);
  const ownReads = new Map<string, string>();
  const idOf = (key: string): string => JSON.stringify([view.space.path, boundary, storage, key]);
  const activeOwner = (): string =>
    JSON.stringify([view.signIn.user, boundary === 'subject' && view.signIn.subject]);

  return {
    read(key, text) {
      const reader = activeOwner();
      const last = text !== null && { last: { owner: reader, outline: outlineOf(text) } };
      ownReads.set(key, reader);
      items.set(idOf(key), { ...items.get(idOf(key)), reader, ...last });
    },
    wrote(key, text) {
      const item = items.get(idOf(key));
      if (!item || item.isWarned) return;
      const owner = activeOwner();
      const outline = outlineOf(text);
      const { last, reader } = item;
      item.last = { owner, outline };
      const isStale = (ownReads.get(key) ?? reader) !== owner;
      if (!isStale && !(last && last.owner !== owner && holdsMostOf(outline, last.outline))) return;
      item.isWarned = true;
      services.warn(
        'invalid-argument',
        `asWebStorage: ${quote(key)} was read for one identity and written for another, so one user's data may have replaced another's. Use persist(), or give asWebStorage a view from forIdentity().`,
      );
    },
  };
}

/** Empty for a text that is no JSON object or array: two users may well choose the same word. */
function outlineOf(text: string): Outline {
  const tokens = /^[[{]/.test(text) ? text.slice(0, SAMPLE_LENGTH).match(TOKEN) : null;
  const values = tokens?.filter((token) => token.length > 2 && !token.endsWith(':'));
  return new Map(values?.map((value) => [hashOf(value), value.length]));
}

function hashOf(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (hash * 31 + text.charCodeAt(at)) | 0;
  return hash;
}

/** Two users' states share some values anyway, such as their defaults. */
function holdsMostOf(outline: Outline, other: Outline): boolean {
  let balance = 0;
  for (const [hash, length] of other) balance += outline.has(hash) ? length : -length;
  return balance > 0;
}
