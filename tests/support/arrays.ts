/** Comparisons of long arrays. They name the first difference, and are far quicker than `toEqual`. */
import { Buffer } from "node:buffer";

export function sameBits(a: ArrayBufferView, b: ArrayBufferView): boolean {
  const bytes = (view) => Buffer.from(view.buffer, view.byteOffset, view.byteLength);
  return bytes(a).equals(bytes(b));
}

/** Without a tolerance the values must be equal. NaN equals NaN. */
export function expectClose(actual, expected, { relative = 0, absolute = 0 } = {}, what = "value") {
  if (actual.length !== expected.length) {
    throw new Error(`${what}: expected ${expected.length} items, found ${actual.length}`);
  }
  for (let i = 0; i < expected.length; i++) {
    const [found, wanted] = [actual[i], expected[i]];
    if (found === wanted || Object.is(found, wanted)) continue;
    const close = Number.isFinite(wanted) &&
      Math.abs(found - wanted) <= absolute + relative * Math.abs(wanted);
    if (!close) throw new Error(`${what}[${i}]: expected ${wanted}, found ${found}`);
  }
}

export const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);

/** Where each of consecutive parts starts, and where the last ends. */
export function offsetsOf(lengths: number[]): Uint32Array {
  let end = 0;
  return new Uint32Array([0].concat(lengths.map((length) => end += length)));
}
