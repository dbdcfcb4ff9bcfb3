import type { ColumnKind, ReadOptions, Table } from "../../data/table.ts";
import type { Source } from "./source.ts";
import type { TextOptions } from "./text_options.ts";

/**
 * Yields the rows of a file in batches of a few MiB, and at least one batch. A batch owns its arrays
 * and has its own dictionaries, and its `locate` keeps no more than line numbers alive. A column
 * keeps its kind from batch to batch, except that one without a value so far may pass for numbers.
 */
export type Reader = (
  source: Source,
  options: ReadOptions,
  text: TextOptions,
) => AsyncIterable<Table>;

/** Thrown by a reader whose first rows have misled it. Reading starts again with these kinds. */
export class Retype extends Error {
  constructor(readonly kinds: ReadonlyMap<string, ColumnKind>) {
    super("The kinds of some columns have changed.");
  }
}
