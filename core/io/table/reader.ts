import type { RawTable } from "../../table/raw_table.ts";
import type { ReadOptions } from "../../table/table.ts";
import type { TextOptions } from "../../table/text_options.ts";
import type { Source } from "./source/source.ts";

export interface ReaderSettings extends TextOptions {
  /** By default, the CPUs available. The batches are the same for any number. */
  readonly threads?: number;
  /** True when all batches stay in memory, so that their values may share large arrays. */
  readonly holdsAll?: boolean;
}

/**
 * Yields the cells of a file in batches of a few MiB, and at least one batch. A batch's `locate`
 * keeps no more than line numbers alive. A second pass may run while the first is under way.
 */
export type Reader = (
  source: Source,
  options: ReadOptions,
  settings: ReaderSettings,
) => AsyncIterable<RawTable>;

/** Thrown where a column turns out to match a name better than one before. Reading starts again. */
export class Rematch extends Error {}
