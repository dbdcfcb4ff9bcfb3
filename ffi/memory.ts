import { kernels } from "./kernels.ts";

/**
 * Marks a new array that kernels will visit in scattered order. With small pages, most such visits
 * also miss the processor's cache of page addresses.
 */
export function adviseHugePages<T extends ArrayBufferView>(array: T): T {
  kernels().hugePages({ bytes: new Uint8Array(array.buffer, array.byteOffset, array.byteLength) });
  return array;
}

/**
 * Frees the buffers of large arrays now, and leaves the arrays empty. The garbage collector may
 * otherwise keep them until long after the next large arrays are made.
 */
export function release(...arrays: ArrayBufferView<ArrayBuffer>[]): void {
  for (const { buffer } of arrays) if (buffer.byteLength > 0) buffer.transfer(0);
}

interface ArrayKind<T> {
  new (length: number): T;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

const SLAB_BYTES = 2 ** 16;
let slab = new ArrayBuffer(0);
let used = 0;

/**
 * Zeros for one kernel call, cut from a shared buffer that is never used twice. For a short array,
 * a buffer of its own costs more than the call.
 */
export function scratchArray<T>(Kind: ArrayKind<T>, length: number): T {
  const bytes = 8 * Math.ceil(length * Kind.BYTES_PER_ELEMENT / 8);
  if (bytes > SLAB_BYTES / 8) return new Kind(length);
  if (used + bytes > slab.byteLength) [slab, used] = [new ArrayBuffer(SLAB_BYTES), 0];
  used += bytes;
  return new Kind(slab, used - bytes, length);
}

/** Whole numbers, as {@link scratchArray}. */
export function scratchWords(numbers: readonly number[]): Uint32Array {
  const words = scratchArray(Uint32Array, numbers.length);
  for (let i = 0; i < numbers.length; i++) words[i] = numbers[i];
  return words;
}
