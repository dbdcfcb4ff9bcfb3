import { arrowColumns } from "../../../table/arrow_table.ts";
import type { RawTable } from "../../../table/raw_table.ts";
import type { ReadOptions } from "../../../table/table.ts";
import { batchRows, locatorFrom, rowLocator } from "../batch_size.ts";
import { explainingDamage } from "../damage.ts";
import type { Source } from "../source/source.ts";
import { arrowTables } from "./tables.ts";

/** Reads an Arrow IPC file (Feather) or stream, holding one record batch at a time. */
export function readArrow(source: Source, options: ReadOptions): AsyncIterable<RawTable> {
  return explainingDamage(source.path, "Arrow", batchesOf(source, options));
}

async function* batchesOf(source: Source, options: ReadOptions): AsyncGenerator<RawTable> {
  const { path } = source;
  let first = 0;
  for await (const table of arrowTables(source)) {
    const readers = arrowColumns(table, options, path);
    const size = batchRows(readers.length);
    for (let start = 0; start === 0 || start < table.numRows; start += size) {
      const rows = Math.min(size, table.numRows - start);
      if (rows === 0 && first > 0) break;
      const columns = readers.map((read) => read(start, rows));
      yield {
        rows,
        columns,
        named: true,
        source: path,
        locate: locatorFrom(first, rowLocator(path)),
      };
      first += rows;
    }
  }
}
