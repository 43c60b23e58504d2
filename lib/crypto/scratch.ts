const SIZE = 2048;

/**
 * Lends the same memory again and again, since making a buffer costs a good part of sealing a small
 * record. What it returns is valid until the next call.
 */
export function scratch(): (length: number) => Uint8Array {
  let memory: Uint8Array | undefined;
  return (length) =>
    length > SIZE ? new Uint8Array(length) : (memory ??= new Uint8Array(SIZE)).subarray(0, length);
}
