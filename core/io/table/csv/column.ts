import { DataError } from "../../../base/errors.ts";
import { show } from "../../../base/text.ts";
import {
  describeMisfit,
  isBoolean,
  isCode,
  type ParsedKind,
  readable,
  resembles,
} from "../../../table/cell_text.ts";
import { Dictionary } from "../../../table/dictionary.ts";
import type { Column, ColumnKind } from "../../../table/table.ts";
import { fillIn, type Rows, type Spelling } from "./rows.ts";
import type { Sheet } from "./sheet.ts";

/** A guess makes a string of each cell, so all columns together look at about this many first. */
const GUESS_CELLS = 1 << 13;

/**
 * Turns the cells at one position into a column, a batch at a time.
 *
 * Unless the kind is given, the first cells suggest it. They decide nothing: a column that they
 * have misled ends with a `misfit`, and its kind is then found from all of its cells.
 */
export class CsvColumn {
  /** Undefined until there is a value. */
  kind: ColumnKind | undefined;
  /** The first cell that is not of `kind`. */
  misfit: Spelling | undefined;
  /** Of all cells so far, for a column that is taken for categories. */
  tally: Tally | undefined;
  /** The first line on which a category equals the name of the column. */
  lineOfName: number | undefined;

  constructor(
    readonly name: string,
    readonly position: number,
    private readonly sheet: Sheet,
    readonly required: ColumnKind | undefined,
  ) {
    this.kind = required;
  }

  /** Takes a kind from these rows, if there is none yet. */
  guess(rows: Rows): void {
    if (this.kind) return;
    const few = Math.ceil(GUESS_CELLS / this.sheet.layout.names.length);
    this.kind = this.#kindOf({ ...rows, firstCells: rows.firstCells.subarray(0, few) }) ??
      this.#kindOf(rows);
    if (this.kind === "category") this.tally = new Tally();
  }

  read(rows: Rows): Column {
    const { name, kind } = this;
    if (kind === "category") return this.#readCategories(rows);
    if (kind === "date") return { kind, name, values: this.#parse(kind, rows).values.slice() };
    const { values, booleans } = this.#parse("number", rows);
    for (const missing of this.sheet.missingNumbers) erase(values, missing);
    return { kind: "number", name, values: narrowest(values), booleans };
  }

  error(kind: ParsedKind, { text, line }: Spelling): DataError {
    const problem = readable(kind, text)
      ? `column ${show(this.name)}: ${this.sheet.notations[kind].explain(text)}`
      : describeMisfit(this.name, kind, text, !this.required, true);
    return new DataError(`${this.sheet.place(line)}, ${problem}`);
  }

  #kindOf(rows: Rows): ColumnKind | undefined {
    const cells = this.sheet.spellings(rows, this.position);
    if (cells.length === 0) return undefined;
    const tally = new Tally();
    for (const cell of cells) tally.add(cell);
    return tally.kind;
  }

  #parse(kind: ParsedKind, rows: Rows): { values: Float64Array; booleans: boolean } {
    const { scanner, notations, plainNumbers, isMissing } = this.sheet;
    const scan = scanner.scan(rows, this.position, kind === "number" ? plainNumbers : "none");
    const present = scan.spellings.filter(({ text }) => !isMissing(text));
    fillIn(
      scan,
      scan.spellings.map((cell) => {
        if (isMissing(cell.text)) return NaN;
        const value = !this.required && isCode(cell.text) ? NaN : notations[kind].parse(cell.text);
        if (Number.isNaN(value)) this.misfit ??= cell;
        return value;
      }),
    );
    const booleans = scan.numbers === 0 && present.length > 0 &&
      present.every(({ text }) => isBoolean(text));
    return { values: scan.values, booleans };
  }

  #readCategories(rows: Rows): Column {
    const scan = this.sheet.scanner.scan(rows, this.position, "none");
    const dictionary = new Dictionary(this.name);
    fillIn(
      scan,
      scan.spellings.map((cell) => {
        if (this.sheet.isMissing(cell.text)) return NaN;
        this.tally?.add(cell);
        if (cell.text === this.name) this.lineOfName ??= cell.line;
        return dictionary.code(cell.text);
      }),
    );
    return dictionary.finish(new Float32Array(scan.values));
  }
}

function erase(values: Float64Array, missing: number): void {
  for (let row = 0; row < values.length; row++) if (values[row] === missing) values[row] = NaN;
}

/** A copy, as float32 if that loses nothing. */
function narrowest(values: Float64Array): Float32Array | Float64Array {
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (Math.fround(value) !== value && value === value) return values.slice();
  }
  return new Float32Array(values);
}

/** Distinct values are counted up to here, so that a tally takes bounded memory. */
const MOST_DISTINCT = 1024;
const COMPARED_CHARACTERS = 64;

interface Share {
  cells: number;
  readonly distinct: Set<string>;
}

/**
 * Decides the kind of a column from all its cells, in whatever order they come.
 *
 * A code such as 007 makes it categories. Otherwise it is meant as numbers or dates if half of its
 * cells look so, or most of its distinct values: prices among a majority of "?" are still prices.
 */
export class Tally {
  #hasCode = false;
  readonly #shares: Record<ColumnKind, Share> = {
    number: { cells: 0, distinct: new Set() },
    date: { cells: 0, distinct: new Set() },
    category: { cells: 0, distinct: new Set() },
  };
  /** The first cell that no option would make a value of the kind. */
  readonly strays: Partial<Record<ParsedKind, Spelling>> = {};

  /** Takes the cells that are not missing. */
  add(spelling: Spelling): void {
    if (this.#hasCode) return;
    const { text, count } = spelling;
    this.#hasCode = isCode(text);
    const kind = resembles("number", text)
      ? "number"
      : resembles("date", text)
      ? "date"
      : "category";
    const share = this.#shares[kind];
    share.cells += count;
    if (share.distinct.size < MOST_DISTINCT) share.distinct.add(text.slice(0, COMPARED_CHARACTERS));
    if (!this.strays.number && !readable("number", text)) this.strays.number = spelling;
    if (!this.strays.date && !readable("date", text)) this.strays.date = spelling;
  }

  /** Undefined without cells. */
  get kind(): ColumnKind | undefined {
    if (this.#hasCode) return "category";
    const shares = Object.values(this.#shares);
    const cells = shares.reduce((sum, share) => sum + share.cells, 0);
    const distinct = shares.reduce((sum, share) => sum + share.distinct.size, 0);
    if (cells === 0) return undefined;
    return (["date", "number"] as const).find((kind) => {
      const share = this.#shares[kind];
      return share.cells * 2 >= cells || share.distinct.size * 2 > distinct;
    }) ?? "category";
  }
}
