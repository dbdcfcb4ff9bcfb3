import type { SchemaElement, SchemaTree } from "hyparquet";
import { CellEncoder, unusableColumn } from "../../../table/cell_encoder.ts";
import type { Column, ColumnKind } from "../../../table/table.ts";
import { rowLocator } from "../batch_size.ts";
import type { Page } from "./pages.ts";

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
  readonly encoder: CellEncoder;
  #page: Page = { rows: 0, present: undefined, cells: [], dictionary: undefined };
  /** The next row of the page, and its next cell. A null has no cell. */
  #row = 0;
  #cell = 0;

  constructor(
    path: string,
    { element, children }: SchemaTree,
    private readonly pages: AsyncIterator<Page>,
    required: ColumnKind | undefined,
    missing: readonly string[] | undefined,
  ) {
    const nested = children.length > 0 || element.repetition_type === "REPEATED";
    const stored = nested ? undefined : storedKind(element);
    if (!stored) {
      const found = nested ? "nested" : annotation(element) ?? "binary";
      throw unusableColumn(path, element.name, `${found} values`);
    }
    this.encoder = new CellEncoder(element.name, { required, stored, missing }, rowLocator(path));
  }

  /** The next rows, from row `first` of the file: as many as `room` holds. */
  async read(first: number, room: Float64Array): Promise<Column> {
    for (let done = 0; done < room.length;) {
      if (this.#row === this.#page.rows) {
        this.#page = (await this.pages.next()).value;
        this.#row = this.#cell = 0;
      }
      const rows = Math.min(room.length - done, this.#page.rows - this.#row);
      this.#encode(first + done, room.subarray(done, done += rows));
    }
    return this.encoder.take(room);
  }

  #encode(first: number, out: Float64Array): void {
    const { present, cells, dictionary } = this.#page;
    const { encoder } = this;
    const row = this.#row;
    let next = this.#cell;
    for (let i = 0; i < out.length; i++) {
      if (present && !present[row + i]) {
        out[i] = NaN;
        continue;
      }
      const cell = dictionary ? dictionary[cells[next++]] : cells[next++];
      if (cell === undefined) throw new Error("a page or its dictionary is too short");
      out[i] = encoder.encode(cell, first + i);
    }
    this.#row += out.length;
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
