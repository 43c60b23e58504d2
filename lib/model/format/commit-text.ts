import { isTime } from '../instant';
import { isArray, isCount, isObject, isOneOf, tryJson } from '../kinds';
import { UNCHECKED, type Estimate, type Estimates } from './estimate';
import { RECORD_KINDS, type Meta, type RecordKind, type StoredRecord } from './record';
import { isStamp, STAMP_PATTERN, type Stamp } from './stamp';

/** The version of the stored format, which docs/format.md describes. */
export const FORMAT = 1;

/** About how many characters are decoded between two pauses. */
const SLICE = 256 * 1024;

const FIELDS_BEFORE_PAYLOAD = `(${STAMP_PATTERN})\t([a-z]+)\t([^\t\n]*)\t([^\t\n]*)\t`;
type Fields = [all: string, stamp: string, kind: RecordKind, key: string, meta: string];

/** An estimate is stored as one number, its offset. These two mark its kind: see docs/format.md. */
const ASSUMED_ZERO = 5e-324;
const DOUBTED_FRACTION = 0.5;
type StoredEstimate = number | null;
type StoredEstimates = [
  createdAt: StoredEstimate,
  updatedAt: StoredEstimate,
  expiry: StoredEstimate,
];

export interface Header {
  readonly format: number;
  readonly generation: number;
  readonly count: number;
}

/** A header line, then one line for each record, so that damage costs only the line it hits. */
export function encodeCommit(records: readonly StoredRecord[], generation: number): string {
  let text = `${JSON.stringify({ format: FORMAT, generation, count: records.length })}\n`;
  let lastMeta: Meta | undefined;
  let metaField = '';
  for (const { stamp, kind, key, meta, payload } of records) {
    if (meta !== lastMeta) metaField = `\t${encodeMeta((lastMeta = meta))}\t`;
    // A lazy payload is encoded, compressed and sealed here. See saving/payload.ts.
    text += stamp + `\t${kind}\t` + JSON.stringify(key) + metaField + payload.toString() + '\n';
  }
  return text;
}

/** The first line, or `undefined` if the text is no commit. */
export function decodeHeader(text: string): Header | undefined {
  const end = text.indexOf('\n');
  const header = tryJson(end < 0 ? text : text.slice(0, end));
  if (!isObject(header)) return undefined;
  const { format, generation, count } = header;
  if (!isCount(format) || format < FORMAT) return undefined;
  return { format, generation: isCount(generation) ? generation : 0, count: Number(count) };
}

/** The sound records of a commit. */
export function decodeRecords(text: string): StoredRecord[] {
  return [...decodeSlices(text)].flat();
}

/** The same in slices, so that a reader can pause. */
export function* decodeSlices(text: string): Generator<StoredRecord[], void> {
  for (let start = text.indexOf('\n') + 1; start > 0 && start < text.length;) {
    const end = text.indexOf('\n', start + SLICE) + 1;
    yield decodeLines(text, start, end || text.length);
    start = end;
  }
}

function decodeLines(text: string, from: number, to: number): StoredRecord[] {
  const fields = new RegExp(FIELDS_BEFORE_PAYLOAD, 'y');
  const records: StoredRecord[] = [];
  let lastMetaText = '';
  let meta: Meta | undefined;
  for (let start = from; start < to;) {
    const end = text.indexOf('\n', start);
    // A line without its end was cut short, and is skipped.
    if (end < 0) break;
    fields.lastIndex = start;
    start = end + 1;
    const match = fields.exec(text) as Fields | null;
    if (!match) continue;
    if (match[4] !== lastMetaText) meta = decodeMeta((lastMetaText = match[4]));
    const kind = RECORD_KINDS[RECORD_KINDS.indexOf(match[2])];
    const key = tryJson(match[3]);
    if (kind && meta && typeof key === 'string') {
      records.push({
        kind,
        key,
        stamp: match[1],
        meta,
        payload: text.slice(fields.lastIndex, end),
      });
    }
  }
  return records;
}

function encodeMeta(meta: Meta): string {
  const { createdAt, updatedAt, expiry, appName, appVersion, sdkVersion } = meta;
  const { version, estimates, keepsExpiry, on, holds, dropped } = meta;
  const guesses = estimates && encodeEstimates(estimates);
  const isUsual = (version ?? guesses ?? keepsExpiry ?? on ?? holds) === undefined;
  const rare = isUsual ? [] : [{ version, guesses, keepsExpiry, on, holds, dropped }];
  return JSON.stringify([createdAt, updatedAt, expiry, appName, appVersion, sdkVersion, ...rare]);
}

function decodeMeta(text: string): Meta | undefined {
  const fields = tryJson(text);
  if (!isArray(fields)) return undefined;
  const [createdAt, updatedAt, expiry, appName, appVersion, sdkVersion, rare = {}] = fields;
  if (!isObject(rare)) return undefined;
  const { version, guesses, keepsExpiry, on, holds, dropped } = rare;
  const valid =
    isTime(createdAt) &&
    isTime(updatedAt) &&
    (expiry === null || isTime(expiry)) &&
    typeof appName === 'string' &&
    typeof appVersion === 'string' &&
    typeof sdkVersion === 'string' &&
    (version === undefined || typeof version === 'string' || isCount(version)) &&
    (guesses === undefined || isStoredEstimates(guesses)) &&
    isOneOf([undefined, true] as const, keepsExpiry) &&
    (on === undefined || isStamp(on)) &&
    (holds === undefined || isStamps(holds)) &&
    (dropped === undefined || isStamps(dropped));
  if (!valid) return undefined;
  return {
    createdAt,
    updatedAt,
    expiry,
    appName,
    appVersion,
    sdkVersion,
    version,
    estimates: guesses && decodeEstimates(guesses),
    keepsExpiry,
    ...(on && { on }),
    ...(holds && { holds, dropped }),
  };
}

function isStamps(value: unknown): value is Stamp[] {
  return isArray(value) && value.every((stamp) => stamp === '' || isStamp(stamp));
}

function encodeEstimates({ createdAt, updatedAt, expiry }: Estimates): StoredEstimates {
  return [encodeEstimate(createdAt), encodeEstimate(updatedAt), encodeEstimate(expiry)];
}

function decodeEstimates([createdAt, updatedAt, expiry]: StoredEstimates): Estimates {
  return {
    createdAt: decodeEstimate(createdAt),
    updatedAt: decodeEstimate(updatedAt),
    expiry: decodeEstimate(expiry),
  };
}

function encodeEstimate(estimate: Estimate | null): StoredEstimate {
  if (!estimate) return null;
  const { kind, offset } = estimate;
  if (kind === 'doubted') return offset + DOUBTED_FRACTION;
  return kind === 'assumed' && offset === 0 ? ASSUMED_ZERO : offset;
}

function decodeEstimate(stored: StoredEstimate): Estimate | null {
  if (stored === null) return null;
  if (stored === 0) return UNCHECKED;
  if (Math.abs(stored % 1) === DOUBTED_FRACTION) {
    return { kind: 'doubted', offset: stored - DOUBTED_FRACTION };
  }
  return { kind: 'assumed', offset: stored === ASSUMED_ZERO ? 0 : stored };
}

function isStoredEstimates(value: unknown): value is StoredEstimates {
  return isArray(value) && value.length === 3 && value.every((one) => one === null || isTime(one));
}
