/** UBJSON as XGBoost reads it: every length is a 64-bit integer, and arrays are counted. */
import { Float, Reused, sortedEntries, type Value } from "./json.ts";

const MARKERS: Readonly<Record<string, string>> = {
  Float32Array: "d",
  Float64Array: "D",
  Int8Array: "i",
  Uint8Array: "U",
  Int32Array: "l",
  BigInt64Array: "L",
};

export function writeUbjson(document: Value): Uint8Array {
  const encoder = new TextEncoder();
  let bytes = new Uint8Array(1 << 16);
  let end = 0;
  const room = (size: number): Uint8Array => {
    if (end + size > bytes.length) {
      const larger = new Uint8Array(2 * (end + size));
      larger.set(bytes);
      bytes = larger;
    }
    return bytes.subarray(end, end += size);
  };
  const mark = (text: string): void => void encoder.encodeInto(text, room(text.length));
  const bigEndian = ({ buffer, byteOffset, byteLength }: ArrayBufferView, size: number): void => {
    const [from, to] = [new Uint8Array(buffer, byteOffset, byteLength), room(byteLength)];
    for (let i = 0; i < byteLength; i++) to[i] = from[i ^ (size - 1)];
  };
  const integer = (value: number): void => {
    mark("L");
    bigEndian(BigInt64Array.of(BigInt(value)), 8);
  };
  const text = (value: string): void => {
    const encoded = encoder.encode(value);
    integer(encoded.length);
    room(encoded.length).set(encoded);
  };
  const write = (value: Value): void => {
    if (typeof value === "number") integer(value);
    else if (typeof value === "string") {
      mark("S");
      text(value);
    } else if (value instanceof Float) {
      mark("d");
      bigEndian(Float32Array.of(value.value), 4);
    } else if (value instanceof Reused) {
      if (value.ubjson) return room(value.ubjson.length).set(value.ubjson);
      const start = end;
      write(value.make());
      value.ubjson = bytes.slice(start, end);
    } else if (ArrayBuffer.isView(value)) {
      mark(`[$${MARKERS[value.constructor.name]}#`);
      integer(value.length);
      bigEndian(value, value.BYTES_PER_ELEMENT);
    } else if (Array.isArray(value)) {
      mark("[#");
      integer(value.length);
      value.forEach(write);
    } else {
      mark("{");
      for (const [key, item] of sortedEntries(value)) {
        text(key);
        write(item);
      }
      mark("}");
    }
  };
  write(document);
  return bytes.slice(0, end);
}
