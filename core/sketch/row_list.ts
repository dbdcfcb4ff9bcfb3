import type { Shard } from "../data/shard.ts";

/** The rows that count, among those of some features: a fold, or the rows that have weight. */
export interface RowList {
  /** Rising. Undefined when all of this worker's rows count. */
  readonly rows?: Uint32Array;
  /** One for each listed row. */
  readonly weights?: Float32Array;
  /** Where the listed rows lie among those that all workers list. */
  readonly shard: Shard;
}
