/** Batches of rows that the caller makes. */
import { DataError, UsageError } from "../base/errors.ts";
import { Place } from "../base/place.ts";
import { show } from "../base/text.ts";
import { isArrowTable, tableFromArrow } from "./arrow_table.ts";
import { tableFromColumns, tableFromRows } from "./memory_table.ts";
import type { ReadOptions, Table } from "./table.ts";

/** Rows as `fromRows` takes them, columns as `fromColumns` does, or an Arrow table. */
type Batch = object;

/** Batches in the order of their rows. */
type Batches = Iterable<Batch> | AsyncIterable<Batch>;

/** Batches, or a function that starts them, such as a generator function. */
export type BatchSource = Batches | (() => Batches | Promise<Batches>);

export async function* memoryBatches(
  source: BatchSource,
  options: ReadOptions,
): AsyncGenerator<Table> {
  const batches = typeof source === "function" ? await source() : source;
  if (
    typeof batches !== "object" ||
    !(Symbol.iterator in Object(batches) || Symbol.asyncIterator in Object(batches))
  ) {
    throw new UsageError(`Expected batches to iterate over, found ${show(batches)}.`);
  }
  let count = 0;
  for await (const batch of batches) {
    const place = `Batch ${count++}`;
    let table: Table;
    try {
      table = tableOf(batch, options);
    } catch (cause) {
      if (!(cause instanceof DataError)) throw cause;
      throw new DataError(`${place}: ${cause.message}`, { cause });
    }
    if (table.rows > 0) yield { ...table, locate: locateIn(place) };
  }
}

function tableOf(batch: Batch, options: ReadOptions): Table {
  if (Array.isArray(batch)) return tableFromRows(batch, options);
  return isArrowTable(batch) ? tableFromArrow(batch, options) : tableFromColumns(batch, options);
}

/** Made apart from the loop, so that it keeps no batch alive. */
function locateIn(place: string): Table["locate"] {
  return (row) => new Place(`${place}, row ${row}`, { row });
}
