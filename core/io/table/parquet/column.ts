import type { SchemaElement } from "hyparquet";
import type { RawColumn } from "../../../table/raw_table.ts";
import type { ColumnKind } from "../../../table/table.ts";
import { TypedCells, unusableColumn } from "../../../table/typed_cells.ts";
import type { ParquetField } from "./fields.ts";
import { NotText, type Page } from "./pages.ts";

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

/** Deals the pages of one Parquet column into batches, whose edges need not be those of the pages. */
export class ParquetColumn {
  readonly #stored: ColumnKind | undefined;
  #unusable: RawColumn["unusable"];
  #page: Page = { rows: 0, present: undefined, cells: [], dictionary: undefined };
  /** The next row of the page, and its next cell. A null has no cell. */
  #row = 0;
  #cell = 0;

  constructor(private readonly field: ParquetField, private readonly pages: AsyncIterator<Page>) {
    const { element, children } = field.schemaPath.at(-1)!;
    const nested = children.length > 0 || element.repetition_type === "REPEATED";
    this.#stored = nested ? undefined : storedKind(element);
    if (!this.#stored) {
      this.#unusable = { holds: `${nested ? "nested" : annotation(element) ?? "binary"} values` };
    }
  }

  /** The next `rows` rows. */
  async read(rows: number): Promise<RawColumn> {
    const { name, unit, index } = this.field;
    try {
      if (!this.#unusable) return (await this.#cells(rows)).column({ name, unit, index });
    } catch (error) {
      if (!(error instanceof NotText)) throw error;
      this.#unusable = { holds: "binary values" };
    }
    return { ...unusableColumn(name, this.#unusable), index };
  }

  async #cells(rows: number): Promise<TypedCells> {
    const out = new TypedCells(rows);
    for (let done = 0; done < rows;) {
      if (this.#row === this.#page.rows) {
        this.#page = (await this.pages.next()).value;
        this.#row = this.#cell = 0;
      }
      const count = Math.min(rows - done, this.#page.rows - this.#row);
      this.#copy(out, done, count);
      done += count;
    }
    return out;
  }

  #copy(out: TypedCells, first: number, count: number): void {
    const { present, cells, dictionary } = this.#page;
    const stored = this.#stored!;
    const row = this.#row;
    let next = this.#cell;
    for (let i = 0; i < count; i++) {
      if (present && !present[row + i]) continue;
      const cell = dictionary ? dictionary[cells[next++]] : cells[next++];
      if (cell === undefined) throw new Error("a page or its dictionary is too short");
      out.setStored(first + i, cell, stored);
    }
    this.#row += count;
    this.#cell = next;
  }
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
