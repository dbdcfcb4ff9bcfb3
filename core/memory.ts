import { kernels } from "../ffi/kernels.ts";

/**
 * Marks a new array that kernels will visit in scattered order. With small pages, most such visits
 * also miss the processor's cache of page addresses.
 */
export function scattered<T extends ArrayBufferView>(array: T): T {
  kernels().hugePages({ bytes: new Uint8Array(array.buffer, array.byteOffset, array.byteLength) });
  return array;
}
