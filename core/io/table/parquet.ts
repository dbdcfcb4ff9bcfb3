import { type AsyncBuffer, parquetMetadataAsync, parquetScan, parquetSchema } from "hyparquet";
import type { ReadOptions, Table } from "../../data/table.ts";
import { DataError } from "../../errors.ts";
import { checkDistinct } from "./column_names.ts";
import { codecsFor } from "./parquet_codecs.ts";
import { locateRow, ParquetColumn, TIME_PARSERS } from "./parquet_column.ts";
import type { Source } from "./source.ts";

/** Reads a Parquet file, decoding one column of one row group at a time. */
export async function readParquet(source: Source, options: ReadOptions): Promise<Table> {
  const { path } = source;
  const file: AsyncBuffer = {
    byteLength: source.size,
    slice: async (start, end = source.size) => (await source.read(start, end)).buffer,
  };
  const metadata = await decoding(path, () => parquetMetadataAsync(file));
  const rows = metadata.row_groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
  const columns = parquetSchema(metadata).children
    .filter(({ element }) => !options.skip?.(element.name))
    .map((field) => new ParquetColumn(path, field, rows, options.kindOf?.(field.element.name)));
  const names = columns.map(({ name }) => name);
  checkDistinct(names, path);

  const compressors = await codecsFor(metadata);
  const scan = await decoding(
    path,
    () => parquetScan({ file, metadata, columns: names, compressors, parsers: TIME_PARSERS }),
  );
  let scratch = new Float64Array(0);
  for (const column of columns) {
    for (const range of scan.ranges) {
      const cells = await decoding(path, () => scan.readColumn({ column: column.name, ...range }));
      if (cells.length > scratch.length) scratch = new Float64Array(cells.length);
      column.append(cells, scratch.subarray(0, cells.length));
    }
    if (column.rows !== rows) throw damaged(path, `expected ${rows} rows, found ${column.rows}`);
  }
  return {
    rows,
    columns: columns.map((column) => column.finish()),
    named: true,
    source: path,
    locate: locateRow.bind(undefined, path),
  };
}

async function decoding<T>(path: string, step: () => Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    throw error instanceof DataError ? error : damaged(path, (error as Error).message, error);
  }
}

function damaged(path: string, detail: string, cause?: unknown): DataError {
  return new DataError(
    `${path} cannot be read as Parquet (${detail}). It may be cut short or damaged: ` +
      "copy or export it again.",
    { cause },
  );
}
