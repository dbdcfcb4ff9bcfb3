/** A column that is gathered a batch at a time, in memory or in a cache file. */
import type { CacheFile } from "../base/cache_file.ts";
import { DataError } from "../base/errors.ts";
import type { Place } from "../base/place.ts";
import { firstAbove } from "../base/search.ts";
import { firstPresent } from "./cells.ts";
import { Dictionary, recode } from "./dictionary.ts";
import { type Cells, type Column, type ColumnKind, KINDS, type StoredColumn } from "./table.ts";

type Floats = Float32Array | Float64Array;

/** The values themselves, or where the file has them. */
type Chunk = Floats | { readonly offset: number; readonly wide: boolean };

/** Reads of up to this many rows share their memory, so that they leave no garbage. */
const SHARED_ROWS = 2 ** 17;
let shared: [ArrayBuffer, ArrayBuffer] | undefined;

function room(which: 0 | 1, wide: boolean, rows: number): Floats {
  const Type = wide ? Float64Array : Float32Array;
  if (rows > SHARED_ROWS) return new Type(rows);
  shared ??= [new ArrayBuffer(8 * SHARED_ROWS), new ArrayBuffer(8 * SHARED_ROWS)];
  return new Type(shared[which], 0, rows);
}

/** Rows that lie in no chunk are missing. */
export class ChunkedColumn implements Cells {
  length = 0;
  readonly #chunks: Chunk[] = [];
  readonly #starts: number[] = [];
  readonly #ends: number[] = [];
  readonly #dictionary: Dictionary;
  /** From the codes in the chunks, which are in order of first appearance, to the sorted ones. */
  #codes: Float32Array | undefined;
  #kind: ColumnKind = "number";
  #booleans = true;
  #wide = false;
  #blank = false;
  #unit: string | undefined;
  readonly #gaps = new Set<string>();
  readonly #marked = new Map<string, number>();

  constructor(readonly name: string, private readonly file: CacheFile | undefined) {
    this.#dictionary = new Dictionary(name);
  }

  /** `locate` takes rows of the batch. */
  append(column: Column, firstRow: number, locate: (row: number) => Place): void {
    const blank = column.kind === "category" && !!column.blank;
    const present = firstPresent(column.values);
    if (this.#chunks.length === 0) [this.#kind, this.#blank] = [column.kind, blank];
    for (const [text, count] of column.kind === "category" ? [] : column.marked ?? []) {
      this.#marked.set(text, (this.#marked.get(text) ?? 0) + count);
    }
    if (present < 0 || (blank && this.#kind !== "category")) return;
    if (this.#blank && column.kind !== "category") {
      // The markers so far have been missing values.
      this.#chunks.length = this.#starts.length = this.#ends.length = 0;
      this.#kind = column.kind;
    }
    this.#blank &&= blank;
    if (column.kind !== this.#kind) {
      throw new DataError(
        (option) =>
          `expected ${KINDS[this.#kind]}, as in the rows before, found ${KINDS[column.kind]}. ` +
          `Make them agree, or pass ${option("categorical", [this.name])}.`,
        { code: "bad_cell", at: locate(present).column(this.name) },
      );
    }
    if (column.kind === "number") this.#unit ??= column.unit;
    if (column.kind === "category") { for (const text of column.gaps ?? []) this.#gaps.add(text); }
    let { values } = column;
    if (column.kind === "category") {
      const codes = Float32Array.from(column.categories, (text) => this.#dictionary.code(text));
      recode(column.values, codes, values = new Float32Array(values.length));
    }
    const wide = values instanceof Float64Array;
    this.#wide ||= wide;
    this.#booleans &&= column.kind === "number" && !!column.booleans;
    this.#chunks.push(this.file ? { offset: this.file.append(values), wide } : values);
    this.#starts.push(firstRow);
    this.#ends.push(firstRow + values.length);
  }

  finish(rows: number): StoredColumn {
    const { name } = this;
    this.length = rows;
    const marked = this.#marked.size > 0 ? this.#marked : undefined;
    if (this.#kind === "date") return { kind: "date", name, values: this, marked };
    if (this.#kind === "number") {
      return {
        kind: "number",
        name,
        values: this,
        booleans: this.#booleans && this.#chunks.length > 0,
        unit: this.#unit,
        marked,
      };
    }
    const { categories, codes } = this.#dictionary.sorted();
    this.#codes = codes;
    return {
      kind: "category",
      name,
      values: this,
      categories,
      gaps: [...this.#gaps],
      blank: this.#blank,
    };
  }

  subarray(start: number, end: number): Floats {
    const out = room(0, this.#wide, end - start);
    this.copyTo(out, start);
    return out;
  }

  copyTo(out: Floats, start: number): void {
    const end = start + out.length;
    let done = start;
    for (let i = firstAbove(this.#ends, 0, this.#ends.length, start); this.#starts[i] < end; i++) {
      const [from, to] = [Math.max(start, this.#starts[i]), Math.min(end, this.#ends[i])];
      out.fill(NaN, done - start, from - start);
      out.set(this.#read(this.#chunks[i], from - this.#starts[i], to - from), from - start);
      done = to;
    }
    out.fill(NaN, done - start);
    if (this.#codes) recode(out, this.#codes, out as Float32Array);
  }

  #read(chunk: Chunk, first: number, rows: number): Floats {
    if (!("offset" in chunk)) return chunk.subarray(first, first + rows);
    const values = room(1, chunk.wide, rows);
    this.file!.readSync(values, chunk.offset + first * values.BYTES_PER_ELEMENT);
    return values;
  }
}
