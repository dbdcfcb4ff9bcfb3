// Reads what data_files.py writes.
import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { join } from "node:path";

export interface Schema {
  readonly names: string[];
  /** The text of each code, for the categorical columns. */
  readonly categories: Record<string, string[]>;
}

export interface Part {
  /** Row-major. A category is its code. */
  readonly values: Float32Array;
  readonly labels: Float32Array;
}

export function readSchema(folder: string): Schema {
  return JSON.parse(readFileSync(join(folder, "schema.json"), "utf8"));
}

export function readPart(folder: string, name: "training" | "held_out"): Part {
  return {
    values: readFloats(join(folder, `${name}.values`)),
    labels: readFloats(join(folder, `${name}.labels`)),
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
