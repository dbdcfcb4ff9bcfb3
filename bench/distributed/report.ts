import { hardware } from "../hardware.ts";
import { table } from "../markdown.ts";
import { median } from "../median.ts";
import type { Workload } from "../workloads.ts";

/** One run, as time_dask.py prints it. */
export interface Outcome {
  readonly library: string;
  readonly workers: number;
  readonly seconds: number;
  readonly logloss: number;
  /** A hash of the model file. */
  readonly model: string;
}

const REFERENCE = "xgboost.dask";

export function report(
  outcomes: readonly Outcome[],
  { rows, rounds }: Workload,
  repeats: number,
): string {
  const runsOf = (library: string): Outcome[] => outcomes.filter((it) => it.library === library);
  const seconds = (library: string, workers: number): number =>
    median(runsOf(library).filter((it) => it.workers === workers).map((it) => it.seconds));
  const body = [...new Set(outcomes.map((it) => it.library))].map((library) => [
    library,
    `${seconds(library, 1).toFixed(1)} s`,
    `${seconds(library, 2).toFixed(1)} s`,
    `${(seconds(library, 1) / seconds(library, 2)).toFixed(2)}×`,
    `${(seconds(REFERENCE, 2) / seconds(library, 2)).toFixed(2)}×`,
    runsOf(library).at(-1)!.logloss.toFixed(4),
    new Set(runsOf(library).map((it) => it.model)).size === 1 ? "yes" : "no",
  ]);
  const headings = [
    "Library",
    "One worker",
    "Two workers",
    "Two against one",
    "Two against XGBoost's two",
    "Held-out logloss",
    "One model",
  ];
  return `${rows.toLocaleString("en")} × 28 dense rows and ${rounds} rounds, from partitions in ` +
    `memory to the model. Each worker has one thread. Median of ${repeats}. ${hardware()}.\n\n` +
    table([headings, ...body]);
}
