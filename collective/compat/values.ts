/** Values as bytes that Deno and Bun read alike, which their own serialisers do not promise. */
import { Buffer } from "node:buffer";
import { bytesOf, type NumberArray, typeOf, TYPES } from "../calls.ts";
import { encodeFrame } from "../net/frames.ts";

/** By the order of TYPES. */
const ARRAYS = [
  Float16Array,
  Float32Array,
  Float64Array,
  undefined,
  Int8Array,
  Int16Array,
  Int32Array,
  BigInt64Array,
  Uint8Array,
  Uint16Array,
  Uint32Array,
  BigUint64Array,
];
const TAG = "\0copse";

/** A frame of JSON, and then the bytes of the buffers and typed arrays that lie anywhere in it. */
export function serialize(value: unknown): Uint8Array {
  if (value === undefined) return new Uint8Array(0);
  const blobs: Uint8Array[] = [];
  const text = JSON.stringify(value, function (this: Record<string, unknown>, key, converted) {
    const item = this[key];
    if (typeof item === "number" && !Number.isFinite(item)) return { [TAG]: String(item) };
    if (Object.is(item, -0)) return { [TAG]: "-0" };
    if (!(item instanceof ArrayBuffer || ArrayBuffer.isView(item))) return converted;
    const type = item instanceof ArrayBuffer ? -1 : TYPES.indexOf(typeOf(item as NumberArray));
    blobs.push(item instanceof ArrayBuffer ? new Uint8Array(item) : bytesOf(item));
    return { [TAG]: [type, item.byteLength] };
  });
  return Buffer.concat([encodeFrame([text]), ...blobs]);
}

export function deserialize(bytes: Uint8Array): unknown {
  if (bytes.length === 0) return undefined;
  let end = 4 + new DataView(bytes.buffer, bytes.byteOffset).getInt32(0, true);
  const [text] = JSON.parse(new TextDecoder().decode(bytes.subarray(4, end)));
  return JSON.parse(text, (_, item) => {
    const tagged = item?.[TAG];
    if (tagged === undefined) return item;
    if (typeof tagged === "string") return Number(tagged);
    const { buffer } = bytes.slice(end, end += tagged[1]);
    return tagged[0] < 0 ? buffer : new (ARRAYS[tagged[0]] as typeof Uint8Array)(buffer);
  });
}
