// Reads what data_files.py writes.
import { closeSync, existsSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { join } from "node:path";

export interface Schema {
  readonly names: string[];
  /** The text of each code, for the categorical columns. */
  readonly categories: Record<string, string[]>;
}

export interface Part {
  /** Row-major, or the entries of sparse rows. A category is its code. */
  readonly values: Float32Array;
  readonly labels: Float32Array;
  /** Where the entries lie, if the rows are sparse. */
  readonly sparse?: { readonly indptr: Int32Array; readonly indices: Int32Array };
  /** The query of each row, in rising order. */
  readonly queries?: Int32Array;
}

export function readSchema(folder: string): Schema {
  return JSON.parse(readFileSync(join(folder, "schema.json"), "utf8"));
}

export function readPart(folder: string, name: "training" | "held_out"): Part {
  const path = (kind: string): string => join(folder, `${name}.${kind}`);
  const integers = (kind: string): Int32Array => new Int32Array(readFloats(path(kind)).buffer);
  return {
    values: readFloats(path("values")),
    labels: readFloats(path("labels")),
    sparse: existsSync(path("indptr"))
      ? { indptr: integers("indptr"), indices: integers("indices") }
      : undefined,
    queries: existsSync(path("queries")) ? integers("queries") : undefined,
  };
}

/** Reads in place: a copy that is freed later would hide some of the memory that training takes. */
export function readFloats(path: string): Float32Array {
  const file = openSync(path, "r");
  try {
    const bytes = new Uint8Array(fstatSync(file).size);
    for (let offset = 0; offset < bytes.length;) {
      offset += readSync(file, bytes, offset, Math.min(bytes.length - offset, 2 ** 20), offset);
    }
    return new Float32Array(bytes.buffer);
  } finally {
    closeSync(file);
  }
}
