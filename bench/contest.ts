import type { Library, Runtime } from "./libraries.ts";
import type { LossName } from "./loss.ts";

export interface Settings {
  readonly runtimes: readonly Runtime[];
  readonly threads: readonly number[];
  /** In place of each workload's own numbers. */
  readonly repeats?: number;
  readonly rows?: number;
}

/** What Copse aims for. */
export interface Target {
  /** Its speed as a multiple of XGBoost's, and of the fastest peer's. */
  readonly reference?: number;
  readonly fastest?: number;
  /** To take no more memory than the leanest peer. */
  readonly leanest?: boolean;
}

export interface Run {
  readonly version: string;
  readonly seconds: number;
  readonly peakBytes?: number | null;
  /** Of training: the loss on the held-out rows. */
  readonly loss?: number;
  /** Of scoring: the largest difference from XGBoost's results. */
  readonly difference?: number;
}

export interface Entry {
  readonly library: Library;
  /** Where its runs are stored. Entries that do the same work have the same key. */
  readonly key: string;
  /** Makes one run in a fresh process, or gives nothing if the limit stops it. */
  run(limitSeconds?: number): Run | undefined;
}

/** One workload on one number of threads: a row of the table. */
export interface Contest {
  readonly name: string;
  readonly caption: string;
  readonly threads: number;
  readonly repeats: number;
  readonly target: Target;
  /** XGBoost is first, since the others are checked against it. */
  readonly entries: readonly Entry[];
  /** Whether a peer is stopped once it is clear that it is not the fastest. */
  readonly stopsPeers: boolean;
  readonly loss?: LossName;
  /** How far a score may lie from XGBoost's. */
  readonly tolerance?: number;
  /** How many calls a run makes, if its time is better read for each one. */
  readonly calls?: number;
}
