/** Cells that carry their type: those of JavaScript, JSON, Parquet, Arrow and workbooks. */
import type { PlainNumbers, RawColumn, Scan } from "./raw_table.ts";
import type { ColumnKind } from "./table.ts";
import { spellDate } from "./times.ts";

export type TypedCell = string | number | bigint | boolean | Date | null | undefined;

type Traits = Omit<RawColumn, "scan">;

const NO_VALUES = new Float64Array(0);
const NO_CODES = new Uint32Array(0);

/** Gathers one column of one batch, in any order of rows. A row that is never set is missing. */
export class TypedCells {
  /** Empty until there is a plain value, as is `#codes` until there is a spelling. */
  #values = NO_VALUES;
  #plain: Scan["plain"];
  #codes = NO_CODES;
  readonly #spellings: { text: string; count: number; row: number; typed: boolean }[] = [];
  /** The code of each text, and of each value that is spelled. */
  #known: [texts: Map<string, number>, values: Map<string, number>] | undefined;

  constructor(private readonly capacity: number) {}

  set(row: number, cell: TypedCell): void {
    if (typeof cell === "number") this.setNumber(row, cell);
    else if (typeof cell === "string") this.#spell(row, cell, false);
    else if (cell === null || cell === undefined) return;
    else if (cell instanceof Date) this.setDate(row, cell.getTime());
    else if (typeof cell === "bigint" && Number.isSafeInteger(Number(cell))) {
      this.setNumber(row, Number(cell));
    } else this.setSpelled(row, String(cell));
  }

  /** A cell of a column whose type the file states. In one of dates, a number is milliseconds. */
  setStored(row: number, cell: TypedCell, stored: ColumnKind): void {
    if (stored === "date" && typeof cell === "number") this.setDate(row, cell);
    else this.set(row, cell);
  }

  setNumber(row: number, value: number): void {
    if (value !== value) return;
    if (this.#holds("number")) this.#values[row] = value;
    else this.setSpelled(row, String(value));
  }

  /** `time` is milliseconds since 1970. */
  setDate(row: number, time: number): void {
    if (time !== time) return;
    if (this.#holds("date")) this.#values[row] = time;
    else this.setSpelled(row, spellDate(time));
  }

  /** A value that is stored as a number, but that only its text holds whole, such as a decimal. */
  setSpelled(row: number, text: string): void {
    this.#spell(row, text, true);
  }

  /** The first `rows` rows, after which nothing more may be set. */
  column(traits: Traits, rows = this.capacity): RawColumn {
    return { ...traits, scan: (numbers) => this.#scan(numbers, rows) };
  }

  /** The first plain value decides which kind the others must be. */
  #holds(kind: Scan["plain"]): boolean {
    if (!this.#plain) {
      this.#plain = kind;
      this.#values = new Float64Array(this.capacity).fill(NaN);
    }
    return this.#plain === kind;
  }

  #scan(numbers: PlainNumbers, rows: number): Scan {
    const [plain, codes, spellings] = [this.#plain, this.#codes.subarray(0, rows), this.#spellings];
    if (!plain) {
      // Categories, which most such columns are, never ask for the values.
      let values: Float64Array | undefined;
      return {
        get values() {
          return values ??= new Float64Array(rows).fill(NaN);
        },
        lasting: true,
        codes,
        spellings,
      };
    }
    const values = this.#values.slice(0, rows);
    if (numbers !== "none") return { values, lasting: true, plain, codes, spellings };
    const spelled = new TypedCells(rows);
    const spell = plain === "date" ? spellDate : String;
    values.forEach((value, row) => {
      const cell = spellings[codes[row] - 1];
      if (cell) spelled.#spell(row, cell.text, cell.typed);
      else if (value === value) spelled.#spell(row, spell(value), true);
    });
    return spelled.#scan(numbers, rows);
  }

  #spell(row: number, text: string, typed: boolean): void {
    if (this.#codes === NO_CODES) this.#codes = new Uint32Array(this.capacity);
    const known = (this.#known ??= [new Map(), new Map()])[typed ? 1 : 0];
    let code = known.get(text);
    if (code === undefined) {
      known.set(text, code = this.#spellings.push({ text, count: 0, row, typed }));
    }
    this.#spellings[code - 1].count++;
    this.#codes[row] = code;
  }
}

/** A column that is all floats, which need no look at each cell. */
export function floatColumn(traits: Traits, floats: Float32Array | Float64Array): RawColumn {
  return {
    ...traits,
    scan(numbers) {
      if (numbers !== "none") {
        return {
          values: floats.slice(),
          lasting: true,
          plain: "number",
          codes: NO_CODES,
          spellings: [],
        };
      }
      const cells = new TypedCells(floats.length);
      floats.forEach((value, row) => cells.setNumber(row, value));
      return cells.column(traits).scan(numbers);
    },
  };
}

/** A column whose values are neither numbers, dates nor text. It is an error unless it is left out. */
export function unusableColumn(name: string, unusable: RawColumn["unusable"]): RawColumn {
  return new TypedCells(0).column({ name, unusable });
}
