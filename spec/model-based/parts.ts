// Changes to a part of a value. A row has a tag, by which the model finds it. The store knows
// nothing of tags: it has an index to go by, and in `items` an id.
import type { Part } from './history';
import type { Data } from './values';

export type List = Extract<Part, { list: string }>['list'];
type Row = string | { readonly tag: string; readonly id?: string; readonly note?: string };

/** What a call changes. A missing `value` removes the field or the row. */
export type Operation =
  | { readonly on: 'field'; readonly name: string; readonly value?: unknown }
  | { readonly on: 'address'; readonly name: string; readonly value: string }
  | { readonly on: 'end'; readonly list: List; readonly index: number; readonly value: Row }
  | (RowAt & { readonly on: 'row'; readonly value?: Row })
  | (RowAt & { readonly on: 'note'; readonly value: string });

interface RowAt {
  readonly list: List;
  readonly index: number;
  readonly tag: string;
}

/** How many characters a value's lists and address take, or a call's parts add, at most. */
export const PARTS_SIZE = 300;

const tagOf = (row: Row) => (typeof row === 'string' ? row : row.tag);
const rowsOf = (data: Data | undefined, list: List) => data?.[list] as Row[] | undefined;
const rowOf = (data: Data | undefined, { list, tag }: RowAt) =>
  rowsOf(data, list)?.find((row) => tagOf(row) === tag);

function newRow(list: List, tag: string): Row {
  if (list === 'ids') return tag;
  return list === 'items' ? { id: tag, tag } : { tag };
}

export function allParts(mark: string): Data {
  const fill = (list: List) => ['a', 'b', 'c'].map((letter) => newRow(list, mark + letter));
  return { address: { street: mark }, rows: fill('rows'), items: fill('items'), ids: fill('ids') };
}

/** What a page that shows `data` does for each part, one after the other. */
export function operationsFor(
  parts: Part[],
  data: Data,
  mark: string,
  hasSchema: boolean,
): Operation[] {
  return parts.map((part, index) => {
    const operation = operationFor(part, data, mark + index, hasSchema);
    data = operate(data, operation) ?? data;
    return operation;
  });
}

function operationFor(part: Part, data: Data, mark: string, hasSchema: boolean): Operation {
  if (part.do === 'field') return { on: 'field', name: part.name, value: mark };
  if (part.do === 'address') return { on: 'address', name: part.name, value: mark };
  if (part.do === 'drop') return { on: 'field', name: part.name };

  const { list } = part;
  const rows = rowsOf(data, list);
  if (!rows?.length) {
    const value = newRow(list, mark);
    return rows
      ? { on: 'end', list, index: 0, value }
      : { on: 'field', name: list, value: [value] };
  }
  // With a schema, the store saves a new list as changes to its rows, if it can tell them apart.
  if (part.do === 'reorder' && (!hasSchema || (list === 'rows' && rows.length > 1))) {
    return { on: 'field', name: list, value: [newRow(list, mark), ...rows.toReversed()] };
  }
  if (part.do === 'append' || part.do === 'reorder') {
    // Two tabs may add the same id.
    const tag = list === 'ids' && part.index === 0 && !rows.includes('same') ? 'same' : mark;
    return { on: 'end', list, index: rows.length, value: newRow(list, tag) };
  }
  const index = part.index % rows.length;
  const row = rows[index];
  const at = { list, index, tag: tagOf(row) };
  if (part.do === 'remove' || typeof row === 'string') return { on: 'row', ...at };
  if (part.do === 'note') return { on: 'note', ...at, value: mark };
  return { on: 'row', ...at, value: { ...row, note: mark } };
}

export function pathOf(operation: Operation): (string | number)[] {
  if (operation.on === 'field') return [operation.name];
  if (operation.on === 'address') return ['address', operation.name];
  const path = [operation.list, operation.index];
  return operation.on === 'note' ? [...path, 'note'] : path;
}

/** The data after an operation, or `undefined` if its list or its row is gone. */
export function operate(data: Data, operation: Operation): Data | undefined {
  if (operation.on === 'field') {
    const { name, value } = operation;
    if (value !== undefined) return { ...data, [name]: value };
    return Object.fromEntries(Object.entries(data).filter(([other]) => other !== name));
  }
  if (operation.on === 'address') {
    return { ...data, address: { ...(data.address as Data), [operation.name]: operation.value } };
  }
  const { list } = operation;
  const rows = rowsOf(data, list);
  if (operation.on === 'end') {
    const isThere = rows?.some((row) => tagOf(row) === tagOf(operation.value));
    return rows && (isThere ? data : { ...data, [list]: [...rows, operation.value] });
  }
  const row = rowOf(data, operation);
  if (!rows || !row) return operation.value === undefined ? data : undefined;
  const next =
    operation.on === 'note' ? { ...(row as object), note: operation.value } : operation.value;
  return { ...data, [list]: rows.flatMap((other) => (other === row ? (next ?? []) : other)) };
}

/** What `data` has in the place that an operation changes. */
export function targetOf(data: Data | undefined, operation: Operation): unknown {
  if (operation.on === 'field') return data?.[operation.name];
  if (operation.on === 'address') return (data?.address as Data | undefined)?.[operation.name];
  if (operation.on === 'end') return undefined;
  const row = rowOf(data, operation);
  return operation.on === 'note' ? (row as Data | undefined)?.note : row;
}

export const isOnRowWithoutId = (operation: Operation) =>
  'tag' in operation && operation.list === 'rows';

export const replacesRows = (operation: Operation) =>
  operation.on === 'field' && operation.name === 'rows';
