/** Batches of rows that the caller makes. */
import type { DataCode } from "../base/error_codes.ts";
import { DataError, eachOnce, messageOf, UsageError, warnOnConsole } from "../base/errors.ts";
import { Place } from "../base/place.ts";
import { show } from "../base/text.ts";
import { cellsOfArrow, isArrowTable } from "./arrow_table.ts";
import { hasValues } from "./cells.ts";
import { strayError } from "./column_messages.ts";
import { joinConventions } from "./conventions.ts";
import { judge } from "./kind_rule.ts";
import { cellsOfColumns, cellsOfRows } from "./memory_table.ts";
import type { RawTable } from "./raw_table.ts";
import type { Expectation, ReadOptions, Table } from "./table.ts";
import { TableBuilder } from "./table_builder.ts";
import { addTally, type Tally } from "./tally.ts";
import type { ValueOptions } from "./text_options.ts";

/** Rows as `fromRows` takes them, columns as `fromColumns` does, or an Arrow table. */
type Batch = object;

/** Batches in the order of their rows. */
type Batches = Iterable<Batch> | AsyncIterable<Batch>;

/** Batches, or a function that starts them, such as a generator function. */
export type BatchSource = Batches | (() => Batches | Promise<Batches>);

/** A source is read once, so the first batch in which a column has values settles its kind. */
export async function* memoryBatches(
  source: BatchSource,
  options: ReadOptions,
  given: ValueOptions,
): AsyncGenerator<Table> {
  const batches = typeof source === "function" ? await source() : source;
  if (
    typeof batches !== "object" ||
    !(Symbol.iterator in Object(batches) || Symbol.asyncIterator in Object(batches))
  ) {
    throw new UsageError(`Expected batches to iterate over, found ${show(batches)}.`, {
      code: "bad_argument",
    });
  }
  const [asked, settled] = [new Map<string, Expectation>(), new Map<string, Expectation>()];
  const tallies = new Map<string, Tally>();
  const expect: ReadOptions["expect"] = (heading) => {
    const own = options.expect?.(heading);
    return (name) => {
      const expected = own?.(name) ?? {};
      asked.set(name, expected);
      const { kind, unit, inferred } = settled.get(name) ?? {};
      return { ...expected, kind: expected.kind ?? kind, unit: expected.unit ?? unit, inferred };
    };
  };
  const onWarning = eachOnce(options.onWarning ?? warnOnConsole);
  let { conventions } = options;
  let count = 0;
  for await (const batch of batches) {
    const locate = locateIn(`Batch ${count}`);
    const raw = inBatch(count++, () => cellsOfBatch(batch, options));
    if (raw.rows === 0) continue;
    const builder = new TableBuilder({ ...options, expect, conventions, onWarning }, given);
    const table = builder.buildWhole({ ...raw, locate });
    for (const column of table.columns) {
      if (hasValues(column) && !settled.has(column.name)) {
        settled.set(column.name, {
          kind: column.kind,
          unit: column.kind === "number" ? column.unit : undefined,
          inferred: !asked.get(column.name)?.kind,
        });
      }
    }
    for (const [name, tally] of builder.findings) {
      if (settled.get(name)?.kind !== "number") continue;
      if (tallies.has(name)) addTally(tallies.get(name)!, tally);
      else tallies.set(name, tally);
      checkOneUnit(name, tallies.get(name)!, asked.get(name)!, given);
    }
    conventions = joinConventions(conventions, table.conventions);
    yield table;
  }
}

/** Batches that are each sound may still not be in one unit: 5% in one, and 0.07 in the next. */
function checkOneUnit(name: string, tally: Tally, asked: Expectation, given: ValueOptions): void {
  const expected = { ...asked, kind: "number", inferred: !asked.kind } as const;
  const verdict = judge(tally, expected);
  if (verdict.strays.length > 0 && !asked.idle) {
    throw strayError(name, tally, verdict, expected, given.missing);
  }
}

function cellsOfBatch(batch: Batch, options: ReadOptions): RawTable {
  if (Array.isArray(batch)) return cellsOfRows(batch, options);
  return isArrowTable(batch) ? cellsOfArrow(batch, options) : cellsOfColumns(batch, options);
}

function inBatch<T>(batch: number, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    if (!(cause instanceof DataError)) throw cause;
    const { code, row, column } = cause;
    throw new DataError((option) => `Batch ${batch}: ${messageOf(cause, option)}`, {
      code: code as DataCode,
      row,
      column,
      cause,
    });
  }
}

/** Made apart from the loop, so that it keeps no batch alive. */
function locateIn(place: string): Table["locate"] {
  return (row) => new Place(`${place}, row ${row}`, { row });
}
