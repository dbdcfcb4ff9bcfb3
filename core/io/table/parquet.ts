import { type AsyncBuffer, parquetMetadataAsync, parquetSchema, type RowGroup } from "hyparquet";
import type { ReadOptions, Table } from "../../data/table.ts";
import { DataError, show, UsageError } from "../../errors.ts";
import { checkDistinct } from "./column_names.ts";
import { codecsFor } from "./parquet_codecs.ts";
import { locateRow, ParquetColumn } from "./parquet_column.ts";
import { parquetPages } from "./parquet_pages.ts";
import type { Source } from "./source.ts";

/** Reads a Parquet file, holding one column of one row group at a time. */
export async function* readParquet(source: Source, options: ReadOptions): AsyncGenerator<Table> {
  try {
    yield await readColumns(source, options);
  } catch (cause) {
    if (cause instanceof DataError || cause instanceof UsageError) throw cause;
    throw new DataError(
      `${source.path} cannot be read as Parquet (${(cause as Error).message}). ` +
        "It may be cut short or damaged: copy or export it again.",
      { cause },
    );
  }
}

async function readColumns(source: Source, options: ReadOptions): Promise<Table> {
  const { path } = source;
  const metadata = await parquetMetadataAsync(asAsyncBuffer(source));
  const groups = metadata.row_groups.filter((group) => group.num_rows > 0);
  const rows = groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
  const root = parquetSchema(metadata);
  const columns = root.children
    .filter(({ element }) => !options.skip?.(element.name))
    .map((field) => new ParquetColumn(path, field, rows, options.kindOf?.(field.element.name)));
  checkDistinct(columns.map(({ name }) => name), path);

  const compressors = await codecsFor(metadata);
  const chunksOfGroups = groups.map(chunksByName);
  for (const column of columns) {
    for (const chunks of chunksOfGroups) {
      const chunk = chunks.get(column.name);
      if (!chunk) throw new Error(`a row group lacks column ${show(column.name)}`);
      const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
      const bytes = await source.read(start, start + Number(chunk.total_compressed_size));
      for (const page of parquetPages(bytes, chunk, [root, column.field], compressors)) {
        column.append(page);
      }
    }
    if (column.rows !== rows) throw new Error(`expected ${rows} rows, found ${column.rows}`);
  }
  return {
    rows,
    columns: columns.map((column) => column.finish()),
    named: true,
    source: path,
    locate: locateRow.bind(undefined, path),
  };
}

function asAsyncBuffer(source: Source): AsyncBuffer {
  return {
    byteLength: source.size,
    slice: async (start, end = source.size) => (await source.read(start, end)).buffer,
  };
}

function chunksByName({ columns }: RowGroup) {
  if (columns.some((chunk) => chunk.file_path)) throw new Error("its data is in other files");
  return new Map(columns.map(({ meta_data }) => [meta_data?.path_in_schema[0], meta_data]));
}
