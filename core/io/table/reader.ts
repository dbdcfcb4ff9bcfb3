import type { RawTable } from "../../table/raw_table.ts";
import type { ReadOptions } from "../../table/table.ts";
import type { TextOptions } from "../../table/text_options.ts";
import type { Source } from "./source/source.ts";

/**
 * Yields the cells of a file in batches of a few MiB, and at least one batch. A batch's `locate`
 * keeps no more than line numbers alive. A second pass may run while the first is under way.
 */
export type Reader = (
  source: Source,
  options: ReadOptions,
  text: TextOptions,
) => AsyncIterable<RawTable>;

/** Thrown where a column turns out to match a name better than one before. Reading starts again. */
export class Rematch extends Error {}
