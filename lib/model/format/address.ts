import { isArray, isCount, isOneOf } from '../kinds';
import { BOUNDARIES, STORAGES, type Boundary, type Storage } from '../places';

/** A namespace with its version, or a collection with `null`. */
export type SpaceStep = readonly [name: string, version: number | null];

/** The way from the store's own key space, which is the empty path, to a nested one. */
export type SpacePath = readonly SpaceStep[];

/** The collection that holds an entry for each file. */
export const FILES = 'rxcs:files';

/** Names a scope: the key space of one storage, boundary, identity and namespace. */
export interface Address {
  /** The other fields as JSON, so that no two scopes collide. */
  readonly id: string;
  readonly storage: Storage;
  readonly boundary: Boundary;
  readonly user: string | null;
  readonly subject: string | null;
  readonly space: SpacePath;
}

export function addressOf(
  storage: Storage,
  boundary: Boundary,
  user: string | null,
  subject: string | null,
  space: SpacePath,
): Address {
  const id = JSON.stringify([storage, boundary, user, subject, space]);
  return { id, storage, boundary, user, subject, space };
}

export function isEncrypted({ storage }: Address): boolean {
  return storage === 'secureStorageEncrypted';
}

export function belongsTo(
  address: Address,
  { user, subject }: Pick<Address, 'user' | 'subject'>,
): boolean {
  return (address.user ?? user) === user && (address.subject ?? subject) === subject;
}

export function parseAddress(json: unknown): Address | undefined {
  if (!isArray(json)) return undefined;
  const [storage, boundary, user, subject, space] = json;
  const valid =
    isOneOf(STORAGES, storage) &&
    isOneOf(BOUNDARIES, boundary) &&
    isId(user, boundary !== 'device') &&
    isId(subject, boundary === 'subject') &&
    isArray(space) &&
    space.every(isStep);
  return valid ? addressOf(storage, boundary, user, subject, space) : undefined;
}

function isId(id: unknown, needed: boolean): id is string | null {
  return needed ? typeof id === 'string' : id === null;
}

function isStep(step: unknown): step is SpaceStep {
  if (!isArray(step) || step.length !== 2) return false;
  return typeof step[0] === 'string' && (step[1] === null || isCount(step[1]));
}
