import type { ReadOptions, Table } from "../../table/table.ts";
import type { TextOptions } from "../../table/text_options.ts";
import type { Source } from "./source/source.ts";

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
