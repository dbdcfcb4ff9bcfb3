/** The TypeScript side of the calling convention in zig/abi.zig. */
import { SYMBOLS } from "./symbols.ts";

interface Primitives {
  number: number;
  boolean: boolean;
  u8: Uint8Array;
  i8: Int8Array;
  u32: Uint32Array;
  f32: Float32Array;
  f64: Float64Array;
  i64: BigInt64Array;
}

/** A primitive, the names of an enum, or the fields of a struct. */
type Shape = keyof Primitives | readonly string[] | { readonly [field: string]: Shape };

type ValueOf<S> = S extends keyof Primitives ? Primitives[S]
  : S extends readonly string[] ? S[number]
  : { readonly [Field in keyof S]: ValueOf<S[Field]> };

export type KernelName = keyof typeof SYMBOLS;
export type Args<Name extends KernelName> = ValueOf<typeof SYMBOLS[Name]>;

/** How many pointers follow the header in every call. */
export const POINTERS = 16;

export interface Call {
  readonly header: Float64Array;
  /** The header, then the arrays themselves: Bun may move an array, so no address is kept. */
  readonly arrays: (ArrayBufferView | null)[];
  numbers: number;
  pointers: number;
}

/** Returns a function that appends a value of this shape to a call. */
export function writerOf(shape: Shape): (value: unknown, call: Call) => void {
  if (shape === "number" || shape === "boolean") {
    return (value, call) => void (call.header[call.numbers++] = Number(value));
  }
  if (typeof shape === "string") {
    return (value, call) => {
      const { byteLength } = value as ArrayBufferView;
      call.header[call.numbers++] = byteLength;
      call.arrays[++call.pointers] = byteLength > 0 ? value as ArrayBufferView : null;
    };
  }
  if (Array.isArray(shape)) {
    return (value, call) => {
      const index = shape.indexOf(value);
      if (index < 0) throw new TypeError(`Expected one of ${shape.join(", ")}, found ${value}.`);
      call.header[call.numbers++] = index;
    };
  }
  const names = Object.keys(shape);
  const writers = Object.values(shape).map(writerOf);
  return (value, call) => {
    for (let i = 0; i < names.length; i++) {
      writers[i]((value as Record<string, unknown>)[names[i]], call);
    }
  };
}

export function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

/** The text that zig/exports.zig derives from the kernels themselves. */
export function signature(): string {
  return Object.entries(SYMBOLS).map(([name, args]) => `${snakeCase(name)}${describe(args)}\n`)
    .join("");
}

function describe(shape: Shape): string {
  if (typeof shape === "string") return shape;
  const parts = Array.isArray(shape)
    ? shape.map((name) => `${name}|`)
    : Object.entries(shape).map(([name, field]) => `${snakeCase(name)}:${describe(field)},`);
  return `(${parts.join("")})`;
}
