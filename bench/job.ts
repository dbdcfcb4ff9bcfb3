import type { Workload } from "./workloads.ts";

/** What a measuring process is given, as JSON in its last argument. */
export interface Job extends Pick<Workload, "params" | "rounds" | "lean"> {
  readonly folder: string;
  readonly threads: number;
  /** Where to write the held-out predictions, as raw float32. */
  readonly predictions: string;
  /** A peer ends itself with SIGALRM once it has trained for this long. */
  readonly limitSeconds?: number;
}

/** What it prints, as JSON on its last line. */
export interface Outcome {
  readonly version: string;
  /** From data in memory to a model. */
  readonly seconds: number;
  /** Peak resident memory, above what it was with the input loaded. Null except on Linux. */
  readonly peakBytes: number | null;
}
