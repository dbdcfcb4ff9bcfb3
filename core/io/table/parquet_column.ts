import type { DecodedArray, ParquetParsers, SchemaElement, SchemaTree } from "hyparquet";
import type { Column, ColumnKind } from "../../data/table.ts";
import { DataError, show } from "../../errors.ts";
import { describeMisfit, isMissing, PARSERS } from "./cell_text.ts";
import { ColumnBuilder } from "./column_builder.ts";

/** Times as plain milliseconds, where hyparquet would make a Date for each cell. */
export const TIME_PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (millis) => Number(millis),
  timestampFromMicroseconds: (micros) => Number(micros) / 1e3,
  // Nanoseconds exceed 2^53, so whole milliseconds are split off before anything is rounded.
  timestampFromNanoseconds: (nanos) =>
    Number(nanos / 1_000_000n) + Number(nanos % 1_000_000n) / 1e6,
  dateFromDays: (days) => days * 86_400_000,
};

const KIND_OF_ANNOTATION: Readonly<Record<string, ColumnKind | undefined>> = {
  DATE: "date",
  TIMESTAMP: "date",
  TIMESTAMP_MILLIS: "date",
  TIMESTAMP_MICROS: "date",
  DECIMAL: "number",
  FLOAT16: "number",
  STRING: "category",
  UTF8: "category",
  ENUM: "category",
  UUID: "category",
};

const PLURAL = { number: "numbers", date: "dates", category: "text" } as const;

/** Turns the decoded pages of one Parquet column into a column of the kind that is asked for. */
export class ParquetColumn {
  readonly name: string;
  readonly #stored: ColumnKind;
  readonly #kind: ColumnKind;
  readonly #builder: ColumnBuilder;

  constructor(
    private readonly path: string,
    field: SchemaTree,
    rows: number,
    required: ColumnKind | undefined,
  ) {
    this.name = field.element.name;
    const place = `${path}, column ${show(this.name)}`;
    const nested = field.children.length > 0 || field.element.repetition_type === "REPEATED";
    const stored = nested ? undefined : storedKind(field.element);
    if (!stored) {
      const found = nested ? "nested values" : `${annotation(field.element) ?? "binary"} values`;
      throw new DataError(
        `${place}: expected numbers, dates or text, found ${found}. ` +
          `Flatten or convert the column, or pass --ignore ${show(this.name)}.`,
      );
    }
    this.#stored = stored;
    this.#kind = required ?? stored;
    const untyped = field.element.logical_type?.type === "NULL";
    if (this.#kind !== stored && this.#kind !== "category" && stored !== "category" && !untyped) {
      throw new DataError(
        `${place}: expected ${PLURAL[this.#kind]}, found ${PLURAL[stored]}. Convert the column.`,
      );
    }
    this.#builder = new ColumnBuilder(this.name, rows);
  }

  get rows(): number {
    return this.#builder.values.length;
  }

  /** `batch` is scratch space, one element a cell. */
  append(cells: DecodedArray, batch: Float64Array): void {
    if (this.#kind === "category") this.#readCategories(cells, batch);
    else if (this.#stored === "category") this.#parseText(cells, batch);
    else readNumbers(cells, batch);
    this.#builder.values.append(batch);
  }

  finish(): Column {
    return this.#builder.finish(this.#kind);
  }

  #readCategories(cells: DecodedArray, batch: Float64Array): void {
    const { dictionary } = this.#builder;
    const spell = this.#stored === "date" ? spellDate : String;
    for (let i = 0; i < cells.length; i++) {
      const cell = cells[i];
      if (cell === null || cell === undefined || cell !== cell) batch[i] = NaN;
      else batch[i] = dictionary.code(typeof cell === "string" ? cell : spell(cell));
    }
  }

  #parseText(cells: DecodedArray, batch: Float64Array): void {
    const kind = this.#kind === "date" ? "date" : "number";
    for (let i = 0; i < cells.length; i++) {
      const text: string = cells[i]?.trim() ?? "";
      batch[i] = PARSERS[kind](text);
      if (Number.isNaN(batch[i]) && !isMissing(text)) {
        const problem = describeMisfit(this.name, kind, text, false);
        throw new DataError(`${locateRow(this.path, this.rows + i)}, ${problem}`);
      }
    }
  }
}

export function locateRow(path: string, row: number): string {
  return `${path}, row ${row + 1}`;
}

function annotation(element: SchemaElement): string | undefined {
  return element.logical_type?.type ?? element.converted_type;
}

function storedKind(element: SchemaElement): ColumnKind | undefined {
  const note = annotation(element);
  if (note && KIND_OF_ANNOTATION[note]) return KIND_OF_ANNOTATION[note];
  // Older writers store text with no annotation.
  if (element.type === "BYTE_ARRAY") return note ? undefined : "category";
  if (element.type === "FIXED_LEN_BYTE_ARRAY") return undefined;
  return element.type === "INT96" ? "date" : "number";
}

function readNumbers(cells: DecodedArray, batch: Float64Array): void {
  for (let i = 0; i < cells.length; i++) batch[i] = Number(cells[i] ?? NaN);
}

/** As CSV files spell it, so that the categories of the two formats agree. */
function spellDate(millis: number): string {
  return new Date(millis).toISOString().replace("T00:00:00.000Z", "");
}
