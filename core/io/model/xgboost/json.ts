/** JSON as XGBoost writes and reads it. */
import { joinBytes } from "../../../base/bytes.ts";
import { shortest } from "../../../base/float32_text.ts";

/** A float32 in a plain list, for where XGBoost refuses a typed one. */
export class Float {
  constructor(readonly value: number) {}
}

/** A part of several documents. Each writer keeps its encoding here, and so makes it only once. */
export class Reused {
  json: Uint8Array | undefined;
  ubjson: Uint8Array | undefined;

  constructor(readonly make: () => Value) {}
}

/** A document to write. The type of an array tells floats from integers. */
export type Value =
  | string
  | number
  | Float
  | Reused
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

const COMMA = Uint8Array.of(0x2c);

export function writeJson(document: Value): Uint8Array {
  const encoder = new TextEncoder();
  const parts: Uint8Array[] = [];
  let text = "";
  const write = (value: Value): void => {
    if (typeof value === "string") text += quote(value);
    else if (typeof value === "number") text += value;
    else if (value instanceof Float) text += floatText(value.value);
    else if (value instanceof Float32Array) text += `[${Array.from(value, floatText).join()}]`;
    else if (value instanceof Float64Array) text += `[${Array.from(value, exponential).join()}]`;
    else if (ArrayBuffer.isView(value)) text += `[${value.join()}]`;
    else if (value instanceof Reused) {
      parts.push(
        text === "," ? COMMA : encoder.encode(text),
        value.json ??= writeJson(value.make()),
      );
      text = "";
    } else if (Array.isArray(value)) {
      text += "[";
      value.forEach((item, i) => {
        if (i > 0) text += ",";
        write(item);
      });
      text += "]";
    } else {
      text += "{";
      sortedEntries(value).forEach(([key, item], i) => {
        text += `${i > 0 ? "," : ""}${quote(key)}:`;
        write(item);
      });
      text += "}";
    }
  };
  write(document);
  const last = encoder.encode(text);
  return parts.length > 0 ? joinBytes([...parts, last]) : last;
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
