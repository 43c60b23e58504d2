import type { Account } from '../../engine/graph/identities';
import { quote } from '../../model/kinds';
import type { Boundary, Storage } from '../../model/places';
import type { View } from '../../engine/reading/view';
import type { Services } from '../../store/services';

/** The length of each value in a text, by its hash, so that no user's text stays in memory here. */
type Outline = Map<number, number>;

/** What the library behind one `Storage` may have in memory of an item. */
interface Held {
  /** Whom it last read the item for. */
  readonly owner: string;
  /** That owner's values. */
  own: Outline;
  /** Earlier owners' values that this owner's item lacks. */
  readonly foreign: Outline;
}

export interface CarryOver {
  read(key: string, text: string | null): void;
  wrote(key: string, text: string): void;
}

/** Whom each item was last read for. By store, as an app may make a `Storage` for each access. */
const readersOf = new WeakMap<Services, Map<string, string>>();

/** An account's generation will not do, since it may change when loading ends. */
const numbers = new WeakMap<Account, number>();
let lastNumber = 0;

/** Of a large state, the start tells enough. */
const SAMPLE_LENGTH = 4096;

/** In JSON: a field's name with its colon, a string or a number. */
const TOKEN = /"(?:[^"\\]|\\.)*(?:"\s*:?|\\?$)|\d[\d.]*/g;

/**
 * Warns when a library writes one user's state from its memory for the next user. Either it has not
 * read the item again, or it has kept what the new item lacks, as zustand's `rehydrate` does.
 */
export function watchCarryOver(
  view: View,
  boundary: Boundary,
  storage: Storage,
  services: Services,
): CarryOver | undefined {
  if (view.pin || boundary === 'device') return undefined;
  const readers = readersOf.get(services) ?? new Map<string, string>();
  readersOf.set(services, readers);
  const heldBy = new Map<string, Held>();
  const idOf = (key: string): string => JSON.stringify([view.space.path, boundary, storage, key]);
  /** A user who was erased and is back counts as another. */
  const activeOwner = (): string => {
    const { user, subject, account } = view.signIn;
    return JSON.stringify([user, boundary === 'subject' && subject, account && numberOf(account)]);
  };

  function warn(key: string, problem: string): void {
    services.warn(
      'invalid-argument',
      `asWebStorage: ${quote(key)} ${problem}, so one user's data may have replaced another's. Use persist(), or give asWebStorage a view from forIdentity().`,
      idOf(key) + problem,
    );
  }

  return {
    read(key, text) {
      const owner = activeOwner();
      const last = heldBy.get(key);
      const own = outlineOf(text ?? '');
      const foreign = last?.foreign ?? new Map<number, number>();
      if (last?.owner !== owner) last?.own.forEach((length, hash) => foreign.set(hash, length));
      for (const hash of own.keys()) foreign.delete(hash);
      heldBy.set(key, { owner, own, foreign });
      readers.set(idOf(key), owner);
    },
    wrote(key, text) {
      const owner = activeOwner();
      const held = heldBy.get(key);
      if ((held?.owner ?? readers.get(idOf(key)) ?? owner) !== owner) {
        warn(key, 'was read for one identity and written for another');
      } else if (held) {
        held.own = outlineOf(text);
        if (holdsMostOf(held.own, held.foreign)) {
          warn(key, "was written with the last identity's values");
        }
        held.foreign.clear();
      }
    },
  };
}

function numberOf(account: Account): number {
  const number = numbers.get(account) ?? ++lastNumber;
  numbers.set(account, number);
  return number;
}

/** Empty for a text that is no JSON object or array: two users may well choose the same word. */
function outlineOf(text: string): Outline {
  const tokens = /^[[{]/.test(text) ? text.slice(0, SAMPLE_LENGTH).match(TOKEN) : null;
  const values = tokens?.filter((token) => !token.endsWith(':'));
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
