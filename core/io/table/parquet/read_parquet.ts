import { type AsyncBuffer, parquetMetadataAsync, type RowGroup } from "hyparquet";
import { Place } from "../../../base/place.ts";
import { show } from "../../../base/text.ts";
import { checkDistinct } from "../../../table/names.ts";
import type { RawColumn, RawTable } from "../../../table/raw_table.ts";
import type { ReadOptions } from "../../../table/table.ts";
import { batchRows, locatorFrom, rowLocator } from "../batch_size.ts";
import { explainingDamage } from "../damage.ts";
import type { Source } from "../source/source.ts";
import { codecsFor } from "./codecs.ts";
import { ParquetColumn } from "./column.ts";
import { type ParquetField, parquetFields } from "./fields.ts";
import { parquetPages } from "./pages.ts";

/** Reads a Parquet file, holding one page of each column at a time. */
export function readParquet(
  source: Source,
  options: ReadOptions,
): AsyncIterable<RawTable> {
  return explainingDamage(source.path, "Parquet", batchesOf(source, options));
}

async function* batchesOf(
  source: Source,
  options: ReadOptions,
): AsyncGenerator<RawTable> {
  const { path } = source;
  const metadata = await parquetMetadataAsync(asAsyncBuffer(source));
  const compressors = await codecsFor(metadata);
  const fields = await parquetFields(metadata, options.skip);
  const groups = shareOf(metadata.row_groups, source.share);
  const total = groups.reduce((sum, { rows }) => sum + rows, 0);

  async function* pagesOf({ name, schemaPath }: ParquetField) {
    for (const { rows, chunks } of groups) {
      const chunk = chunks.get(name);
      if (!chunk || Number(chunk.num_values) !== rows) {
        throw new Error(`a row group lacks rows of column ${show(name)}`);
      }
      yield* parquetPages(source, chunk, schemaPath, compressors);
    }
  }
  const readers = fields.map((field) => new ParquetColumn(field, pagesOf(field)));
  checkDistinct(fields.map(({ name }) => name), Place.file(path));

  const size = batchRows(readers.length);
  for (let first = 0; first === 0 || first < total; first += size) {
    const rows = Math.min(size, total - first);
    const columns: RawColumn[] = [];
    for (const reader of readers) columns.push(await reader.read(rows));
    yield {
      rows,
      columns,
      named: true,
      source: path,
      locate: locatorFrom((groups[0]?.first ?? 0) + first, rowLocator(path)),
    };
  }
}

function shareOf(
  all: readonly RowGroup[],
  [from, to]: Source["share"] = [0, 1],
): { first: number; rows: number; chunks: ReturnType<typeof chunksByName> }[] {
  let end = 0;
  return all.map((group) => {
    const rows = Number(group.num_rows);
    return { first: (end += rows) - rows, rows, chunks: chunksByName(group) };
  }).filter(({ first, rows }) => {
    const middle = (first + rows / 2) / end;
    return rows > 0 && from <= middle && middle < to;
  });
}

function asAsyncBuffer(source: Source): AsyncBuffer {
  return {
    byteLength: source.size,
    slice: async (start, end = source.size) => (await source.read(start, end)).buffer,
  };
}

function chunksByName({ columns }: RowGroup) {
  if (columns.some((chunk) => chunk.file_path)) throw new Error("its data is in other files");
  return new Map(columns.map(({ meta_data }) => [meta_data?.path_in_schema.join("."), meta_data]));
}
