/** JSON as XGBoost writes and reads it. */
import { shortest } from "../../../base/float32_text.ts";

/** A float32 in a plain list, for where XGBoost refuses a typed one. */
export class Float {
  constructor(readonly value: number) {}
}

/** A document to write. The type of an array tells floats from integers. */
export type Value =
  | string
  | number
  | Float
  | Float32Array
  | Float64Array
  | Int32Array
  | Int8Array
  | Uint8Array
  | BigInt64Array
  | readonly Value[]
  | { readonly [key: string]: Value | undefined };

/** The members of an object, in XGBoost's order. */
export function sortedEntries(object: object): [string, Value][] {
  return Object.entries(object).filter(([, item]) => item !== undefined).sort(([a], [b]) =>
    a < b ? -1 : 1
  );
}

export function stringify(value: Value): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "number") return String(value);
  if (value instanceof Float) return floatText(value.value);
  if (value instanceof Float32Array) return `[${Array.from(value, floatText).join()}]`;
  if (value instanceof Float64Array) return `[${Array.from(value, exponential).join()}]`;
  if (ArrayBuffer.isView(value)) return `[${value.join()}]`;
  if (Array.isArray(value)) return `[${value.map(stringify).join()}]`;
  return `{${
    sortedEntries(value).map(([key, item]) => `${quote(key)}:${stringify(item)}`).join()
  }}`;
}

/**
 * XGBoost takes a number without a point or an exponent for an integer. It writes a bare Infinity,
 * which is not JSON; 1E39 is, and every reader of float32 rounds it to infinity.
 */
export function floatText(value: number): string {
  if (Math.abs(value) === Infinity) return value > 0 ? "1E39" : "-1E39";
  return exponential(shortest(value));
}

function exponential(value: number): string {
  return value.toExponential().replace(/e\+?/, "E");
}

/** XGBoost refuses the escapes \b and \f. */
function quote(text: string): string {
  return JSON.stringify(text).replace(
    /\\./g,
    (escape) => escape === "\\b" ? "\\u0008" : escape === "\\f" ? "\\u000c" : escape,
  );
}

/** Also reads bare Infinity, and bare NaN, which becomes null. */
export function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const strict = text.replace(
      /"[^"\\]*(?:\\.[^"\\]*)*(?:"|$)|NaN|Infinity/g,
      (token) => token === "NaN" ? "null" : token === "Infinity" ? "1E999" : token,
    );
    return JSON.parse(strict);
  }
}
