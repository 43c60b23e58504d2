import type { Boundary, Storage, Ttl } from '../index';
import { hasFields } from '../model/kinds';
import { anObject, expecting, named } from '../model/options/option-reader';

/** Values to start with: by boundary and key, or as rows where one needs a storage or a ttl. */
export type InitialData =
  | Partial<Record<Boundary, Readonly<Record<string, unknown>>>>
  | readonly { boundary: Boundary; key: string; value: unknown; storage?: Storage; ttl?: Ttl }[];

type Rows = Extract<InitialData, readonly unknown[]>;

const byBoundary = expecting<object>('values by boundary and key, or an array of rows', hasFields);

export function toRows(initial: InitialData): Rows {
  if (isRows(initial)) {
    initial.forEach((row, index) => named(`initial.${index}`, row, anObject));
    return initial;
  }
  return Object.entries(named('initial', initial, byBoundary)).flatMap(([boundary, values]) =>
    Object.entries(named(`initial.${boundary}`, values, anObject)).map(([key, value]) => {
      return { boundary: boundary as Boundary, key, value };
    }),
  );
}

/** A subject's values need a user too. */
export function needsOwner(rows: Rows, owner: 'user' | 'subject'): boolean {
  return rows.some(({ boundary }) => boundary === owner || boundary === 'subject');
}

function isRows(initial: InitialData): initial is Rows {
  return Array.isArray(initial);
}
