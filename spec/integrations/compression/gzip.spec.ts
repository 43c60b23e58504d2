/** @jest-environment node */
import { createHash } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { Gunzip } from 'fflate';
import { gzip } from 'rx-context-store/compression';

const MB = 2 ** 20;
const { compress, decompress } = gzip();
const noise = (length: number) => createHash('shake256', { outputLength: length }).digest();
const prose = (lines: number) =>
  Buffer.from(Array.from({ length: lines }, (_, n) => `{"line":${n * n}}`).join());
const same = (a: Uint8Array, b: Uint8Array) => Buffer.from(a).equals(b);

function withSize(packed: Uint8Array, size: number) {
  const copy = Buffer.from(packed);
  copy.writeUInt32LE(size, copy.length - 4);
  return copy;
}

afterEach(() => {
  jest.restoreAllMocks();
  jest.useRealTimers();
});

describe('gzip', () => {
  it('gives back any bytes', () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 5000, size: 'max' }), (bytes) =>
        same(decompress(compress(bytes), bytes.length), bytes),
      ),
      { seed: 1 },
    );
  });

  it('gives back a stream that ends at any point of an input step', () => {
    for (let length = 990; length < 1030; length++) {
      expect(same(decompress(compress(noise(length)), MB), noise(length))).toBe(true);
    }
  });

  it.each([
    ['nothing', Buffer.alloc(0)],
    ['text', prose(60_000)],
    ['noise', noise(400_000)],
    ['zeros', Buffer.alloc(3 * MB)],
    ['a mixture', Buffer.concat([prose(9000), noise(200_000), Buffer.alloc(MB), prose(9000)])],
  ])('agrees with zlib, both ways, on %s', (_, bytes) => {
    expect(same(gunzipSync(compress(bytes)), bytes)).toBe(true);
    expect(same(decompress(gzipSync(bytes), bytes.length), bytes)).toBe(true);
    expect(same(decompress(compress(bytes), bytes.length), bytes)).toBe(true);
  });

  it('saves space on text', () => {
    expect(compress(prose(1000)).length).toBeLessThan(prose(1000).length / 2);
  });

  it('gives the same bytes on another day', () => {
    jest.useFakeTimers({ now: Date.UTC(2030, 0, 1) });
    const first = compress(prose(10));
    jest.setSystemTime(Date.UTC(2031, 0, 1));

    expect(compress(prose(10))).toEqual(first);
  });

  it('refuses one byte over the limit', () => {
    expect(() => decompress(compress(new Uint8Array(1001)), 1000)).toThrow('over 1000 bytes');
  });

  it('stops a bomb that claims to be small about 1 MB past the limit', () => {
    const bomb = withSize(gzipSync(Buffer.alloc(64 * MB)), 10);
    const push = jest.spyOn(Gunzip.prototype, 'push');

    expect(() => decompress(bomb, MB)).toThrow(RangeError);

    const read = push.mock.calls.reduce((sum, [chunk]) => sum + chunk.length, 0);
    expect(read).toBeGreaterThan(0);
    expect(read * 1032).toBeLessThan(2.1 * MB);
  });

  it.each([0, 10, 2 ** 32 - 1])('refuses a stream that states a false size of %d', (size) => {
    expect(() => decompress(withSize(compress(prose(100)), size), MB)).toThrow('damaged');
  });

  it.each([
    ['text', prose(400)],
    ['zeros', Buffer.alloc(5000)],
    ['nothing', Buffer.alloc(0)],
  ])('refuses a stream of %s cut at any length', (_, bytes) => {
    const packed = compress(bytes);
    for (let length = 0; length < packed.length; length++) {
      expect(() => decompress(packed.subarray(0, length), MB)).toThrow();
    }
  });

  it('never gives other bytes for a stream with a flipped bit', () => {
    const bytes = prose(100);
    const packed = compress(bytes);
    const wrong = [...packed.keys()].filter((index) => {
      const changed = packed.map((byte, at) => (at === index ? byte ^ (1 << (at % 8)) : byte));
      try {
        return !same(decompress(changed, MB), bytes);
      } catch {
        return false;
      }
    });

    expect(wrong).toEqual([]);
  });

  it('refuses streams joined together', () => {
    const packed = compress(prose(5));
    expect(() => decompress(Buffer.concat([packed, packed]), MB)).toThrow('second stream');
  });

  it('gives up on a header that never ends', () => {
    const withName = Buffer.from([31, 139, 8, 8, 0, 0, 0, 0, 0, 3]);
    expect(() => decompress(Buffer.concat([withName, Buffer.alloc(MB, 'a')]), MB)).toThrow(
      'no data',
    );
  });
});
