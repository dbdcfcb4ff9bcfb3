import {
  type AsyncBuffer,
  parquetMetadataAsync,
  parquetSchema,
  type RowGroup,
  type SchemaTree,
} from "hyparquet";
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
  const root = parquetSchema(metadata);
  const groups = shareOf(metadata.row_groups, source.share);
  const total = groups.reduce((sum, { rows }) => sum + rows, 0);

  async function* pagesOf(field: SchemaTree) {
    for (const { rows, chunks } of groups) {
      const chunk = chunks.get(field.element.name);
      if (!chunk || Number(chunk.num_values) !== rows) {
        throw new Error(`a row group lacks rows of column ${show(field.element.name)}`);
      }
      yield* parquetPages(source, chunk, [root, field], compressors);
    }
  }
  const readers = root.children
    .filter(({ element }) => !options.skip?.(element.name))
    .map((field) => new ParquetColumn(field, pagesOf(field)));
  checkDistinct(readers.map(({ name }) => name), Place.file(path));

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
  return new Map(columns.map(({ meta_data }) => [meta_data?.path_in_schema[0], meta_data]));
}
