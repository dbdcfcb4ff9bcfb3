import type { Task } from "./cases.ts";

/** What a measuring process is given, as JSON in its last argument. */
export interface Job {
  /** Holds the model, in the library's own form. */
  readonly folder: string;
  /** The file of rows to score, as raw float32. */
  readonly values: string;
  readonly features: number;
  readonly task: Task;
  readonly rows: number;
  /** How many rows to score before the clock starts. */
  readonly warmUpRows: number;
  /** Where to write the results, as raw float32. */
  readonly results: string;
}

/** What it prints, as JSON on its last line. */
export interface Outcome {
  readonly version: string;
  /** From rows in memory to their results. */
  readonly seconds: number;
}
