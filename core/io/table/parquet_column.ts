import type { DecodedArray, SchemaElement, SchemaTree } from "hyparquet";
import { parseDate } from "../../data/date_text.ts";
import type { CategoryColumn, Column, ColumnKind } from "../../data/table.ts";
import { DataError, show } from "../../errors.ts";
import { describeMisfit, isMissing, PARSERS } from "./cell_text.ts";
import { ColumnBuilder } from "./column_builder.ts";
import type { Page } from "./parquet_pages.ts";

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
  #dictionary: DecodedArray | undefined;
  /** The value of each entry of `#dictionary`, or NaN until a row uses it. */
  #resolved = new Float64Array(0);
  #scratch = new Float64Array(0);

  constructor(
    private readonly path: string,
    readonly field: SchemaTree,
    rows: number,
    private readonly required: ColumnKind | undefined,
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

  append(page: Page): void {
    if (page.rows > this.#scratch.length) this.#scratch = new Float64Array(page.rows);
    const batch = this.#scratch.subarray(0, page.rows);
    if (page.dictionary) this.#lookUp(page, page.dictionary, batch);
    else this.#convert(page, batch);
    this.#builder.values.append(batch);
  }

  finish(): Column {
    const column = this.#builder.finish(this.#kind, this.field.element.type === "BOOLEAN");
    return column.kind === "category" && !this.required ? asDates(column) ?? column : column;
  }

  #convert({ present, cells }: Page, batch: Float64Array): void {
    for (let i = 0, next = 0; i < batch.length; i++) {
      batch[i] = present && !present[i] ? NaN : this.#value(cells[next++], i);
    }
  }

  /** Entries are resolved on first use: one that no row uses must not become a category. */
  #lookUp({ present, cells }: Page, dictionary: DecodedArray, batch: Float64Array): void {
    if (dictionary !== this.#dictionary) {
      this.#dictionary = dictionary;
      this.#resolved = new Float64Array(dictionary.length).fill(NaN);
    }
    const resolved = this.#resolved;
    for (let i = 0, next = 0; i < batch.length; i++) {
      if (present && !present[i]) {
        batch[i] = NaN;
        continue;
      }
      const entry: number = cells[next++];
      if (!(entry < resolved.length)) throw new Error("a dictionary is too short");
      if (Number.isNaN(resolved[entry])) resolved[entry] = this.#value(dictionary[entry], i);
      batch[i] = resolved[entry];
    }
  }

  #value(cell: string | number | bigint | boolean, offset: number): number {
    const kind = this.#kind;
    if (kind === "category") {
      if (cell === "" || Number.isNaN(cell)) return NaN;
      const text = this.#stored === "date" ? spellDate(Number(cell)) : String(cell);
      return this.#builder.dictionary.code(text);
    }
    if (typeof cell !== "string") return Number(cell);
    const text = cell.trim();
    const value = PARSERS[kind](text);
    if (Number.isNaN(value) && !isMissing(text)) {
      const problem = describeMisfit(this.name, kind, text, false);
      throw new DataError(`${locateRow(this.path, this.rows + offset)}, ${problem}`);
    }
    return value;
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

/** Text that is all ISO dates is dates, as it is in a CSV file or in memory. */
function asDates({ name, values, categories }: CategoryColumn): Column | undefined {
  const times = categories.map(parseDate);
  if (times.length === 0 || times.some(Number.isNaN)) return undefined;
  return { kind: "date", name, values: new Float64Array(values).map((code) => times[code] ?? NaN) };
}

/** As CSV files spell it, so that the categories of the two formats agree. */
function spellDate(millis: number): string {
  return new Date(millis).toISOString().replace("T00:00:00.000Z", "");
}
