/** What each measuring process is given, as JSON in its last argument. */
export type Job = readonly (readonly [bytes: number, calls: number])[];

/** What rank 0 prints, as JSON on its last line. The lists have a number for each size. */
export interface Outcome {
  readonly version: string;
  /** Of one call, on average. */
  readonly seconds: readonly number[];
  /** The same in CPU time, over all ranks and their threads. */
  readonly cpuSeconds: readonly number[];
}

export const WORKERS = 2;

/** Each size is called this often to warm up, and then as often on the clock. */
export const JOB: Job = [[64, 3000], [2 ** 20, 150], [2 ** 26, 3]];
