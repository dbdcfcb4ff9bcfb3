/** Exact operations on floating-point numbers. Math.pow and Math.log2 differ between engines. */

const view = new DataView(new ArrayBuffer(8));
const SIGN = 2 ** 31;

/** 2 to a whole power from -1022 to 1023. */
export function powerOfTwo(exponent: number): number {
  view.setUint32(0, (exponent + 1023) << 20);
  view.setUint32(4, 0);
  return view.getFloat64(0);
}

/** The least whole `e` for which `magnitude < 2^e`; 0 for zero. */
export function exponentAbove(magnitude: number): number {
  view.setFloat64(0, magnitude);
  return magnitude === 0 ? 0 : (view.getUint32(0) >>> 20) - 1022;
}

/**
 * The power of two that brings each of `count` terms up to `largest` below 2^50, and their sum
 * below 2^`sumBits`.
 */
export function fixedPointScale(largest: number, count: number, sumBits: number): number {
  const termBits = Math.min(50, sumBits - exponentAbove(Math.max(count - 1, 0)));
  return powerOfTwo(termBits - exponentAbove(largest));
}

/** The sort key of zero; see zig/key.zig. */
export const ZERO_KEY = SIGN;

export function keyToFloat(key: number): number {
  view.setUint32(0, key >= SIGN ? key - SIGN : ~key);
  return view.getFloat32(0);
}

/** The least float32 above `value`. */
export function float32Above(value: number): number {
  const nearest = Math.fround(value);
  if (nearest > value || !(nearest < Infinity)) return nearest;
  view.setFloat32(0, nearest + 0);
  view.setUint32(0, view.getUint32(0) + (nearest < 0 ? -1 : 1));
  return view.getFloat32(0);
}
