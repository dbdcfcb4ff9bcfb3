import { host } from "../../ffi/host/host.ts";
import type { CacheFile } from "./cache_file.ts";
import { type Communicator, WORLD_OF_ONE } from "./communicator.ts";
import { checkInteger } from "./options.ts";

/** How a run uses its machines. Nothing here changes the model. */
export interface Context {
  readonly threads: number;
  readonly world: Communicator;
  /** True for a worker that has its cores to itself, and so may spin while it waits for others. */
  readonly spins?: boolean;
  /** The most bytes of binned cells in one page. */
  readonly pageBytes: number;
  /** The most bytes for a second copy of the pages, by column, which partitions faster. */
  readonly transposeBytes: number;
  /** The most bytes of raw values that are copied or sorted at a time. */
  readonly batchBytes: number;
  /** The most bytes of histograms that are kept, though never fewer than two histograms. */
  readonly histogramBytes: number;
  /** Under a memory budget: pages beyond `residentBytes` go to a file that `open` makes. */
  readonly spill?: { readonly residentBytes: number; open(): CacheFile };
}

export const MIB = 2 ** 20;

let defaultThreads: number | undefined;

/** A single process. */
export function localContext(threads?: number): Context {
  return {
    threads: checkInteger("threads", threads ?? (defaultThreads ??= host.cores()), 1),
    world: WORLD_OF_ONE,
    pageBytes: 512 * MIB,
    transposeBytes: 128 * MIB,
    batchBytes: 32 * MIB,
    histogramBytes: 512 * MIB,
  };
}
