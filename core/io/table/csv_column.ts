import type { CategoryColumn, Column, ColumnKind } from "../../data/table.ts";
import { DataError } from "../../errors.ts";
import {
  describeMisfit,
  isBoolean,
  isCode,
  isMissing,
  type ParsedKind,
  PARSERS,
  parses,
  resembles,
} from "./cell_text.ts";
import { ColumnBuilder } from "./column_builder.ts";

type Records = readonly (readonly string[])[];

const PARSED_KINDS: readonly ParsedKind[] = ["date", "number"];

/** What the columns of one file share. */
export interface Sheet {
  readonly expectedRows: number;
  locate(row: number): string;
}

/**
 * Turns the cells at one position into a column.
 *
 * Unless its kind is given, a column is numbers or dates when every cell is, and categories when
 * it holds a code such as 007 or is mostly words. Anything between is an error. The first cells
 * only suggest how to store the rest: the outcome does not depend on the order of rows.
 */
export class CsvColumn {
  readonly #builder: ColumnBuilder;
  #kind: ColumnKind | undefined;
  #present = 0;
  #booleans = 0;
  #misfits = 0;
  #firstMisfit: { row: number; text: string } | undefined;
  #hasCode = false;

  constructor(
    readonly name: string,
    readonly position: number,
    private readonly sheet: Sheet,
    private readonly required: ColumnKind | undefined,
    guess = required,
  ) {
    this.#builder = new ColumnBuilder(name, sheet.expectedRows);
    this.#kind = guess;
  }

  /** `batch` is scratch space, one element a record. */
  append(records: Records, batch: Float64Array): void {
    const kind = this.#kind ??= guessKind(records, this.position);
    if (kind === undefined) batch.fill(NaN);
    else if (kind === "number") this.#readNumbers(records, batch);
    else if (kind === "date") this.#readDates(records, batch);
    else this.#readCategories(records, batch);
    this.#builder.values.append(batch);
  }

  /** True when the column was taken for numbers or dates, and has to be read again as text. */
  get guessedWrong(): boolean {
    return this.#hasCode || this.#misfits * 2 > this.#present;
  }

  asText(): CsvColumn {
    return new CsvColumn(this.name, this.position, this.sheet, undefined, "category");
  }

  finish(): Column {
    if (this.#firstMisfit) {
      const { row, text } = this.#firstMisfit;
      throw this.#misfitError(this.#kind as ParsedKind, row, text);
    }
    const booleans = this.#present > 0 && this.#booleans === this.#present;
    const column = this.#builder.finish(this.#kind ?? "number", booleans);
    if (column.kind === "category" && !this.required) this.#checkMostlyWords(column);
    return column;
  }

  #readNumbers(records: Records, batch: Float64Array): void {
    const position = this.position;
    let plain = 0;
    for (let i = 0; i < records.length; i++) {
      const cell = records[i][position];
      const value = startsPlainly(cell) ? +cell : NaN;
      if (value === value) plain++;
      batch[i] = value === value ? value : this.#parse("number", cell, i);
    }
    this.#present += plain;
  }

  #readDates(records: Records, batch: Float64Array): void {
    for (let i = 0; i < records.length; i++) {
      batch[i] = this.#parse("date", records[i][this.position], i);
    }
  }

  #readCategories(records: Records, batch: Float64Array): void {
    const { dictionary } = this.#builder;
    for (let i = 0; i < records.length; i++) {
      const text = cellText(records[i][this.position]);
      batch[i] = isMissing(text) ? NaN : dictionary.code(text);
    }
  }

  #parse(kind: ParsedKind, cell: string, offset: number): number {
    const text = cellText(cell);
    if (isMissing(text)) return NaN;
    this.#present++;
    if (!this.required && isCode(text)) this.#hasCode = true;
    if (kind === "number" && isBoolean(text)) this.#booleans++;
    const value = PARSERS[kind](text);
    if (Number.isNaN(value)) {
      const row = this.#builder.values.length + offset;
      if (this.required) throw this.#misfitError(kind, row, text);
      this.#misfits++;
      this.#firstMisfit ??= { row, text };
    }
    return value;
  }

  /** Distinct values count as well as cells: prices among a majority of "?" are still prices. */
  #checkMostlyWords({ values, categories }: CategoryColumn): void {
    if (categories.some(isCode)) return;
    const counts = new Float64Array(categories.length);
    let present = 0;
    for (let row = 0; row < values.length; row++) {
      const code = values[row];
      if (code === code) counts[code | 0]++, present++;
    }
    for (const kind of PARSED_KINDS) {
      let cells = 0, distinct = 0;
      categories.forEach((text, code) => {
        if (resembles(kind, text)) cells += counts[code], distinct++;
      });
      if (cells * 2 < present && distinct * 2 <= categories.length) continue;
      const row = values.findIndex((code) => code === code && !parses(kind, categories[code]));
      if (row >= 0) throw this.#misfitError(kind, row, categories[values[row]]);
    }
  }

  #misfitError(kind: ParsedKind, row: number, text: string): DataError {
    const problem = describeMisfit(this.name, kind, text, !this.required);
    return new DataError(`${this.sheet.locate(row)}, ${problem}`);
  }
}

/** A cell without the spaces around it. A space before a quote hides it from the parser. */
export function cellText(cell: string): string {
  const text = cell.trim();
  const quoted = cell.charCodeAt(0) === 32 && /^".*"$/.test(text);
  return quoted ? text.slice(1, -1).replaceAll('""', '"').trim() : text;
}

/** True if `+cell` is safe, which it is not for "", " ", "0x1F" or "007". */
function startsPlainly(cell: string): boolean {
  const first = cell.length > 0 ? cell.charCodeAt(0) : 0;
  if (first === 48) return cell.length === 1 || cell.charCodeAt(1) === 46;
  return first === 45 || (first > 48 && first <= 57);
}

/** The kind of most of these cells, or undefined if all are missing. */
function guessKind(records: Records, position: number): ColumnKind | undefined {
  const texts = records.map((record) => cellText(record[position])).filter((t) => !isMissing(t));
  if (texts.length === 0) return undefined;
  if (texts.some(isCode)) return "category";
  const most = (kind: ParsedKind) =>
    texts.filter((t) => parses(kind, t)).length * 2 >= texts.length;
  return PARSED_KINDS.find(most) ?? "category";
}
