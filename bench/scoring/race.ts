import { rmSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { readFloats } from "../data_files.ts";
import { measure } from "../measure.ts";
import { type Case, REFERENCE, type Scorer } from "./cases.ts";
import type { Job, Outcome } from "./job.ts";
import { modelFolder } from "./model_cache.ts";

/** How far a result may lie from XGBoost's. Predictions are probabilities. */
export const TOLERANCES = { batch: 1e-5, row: 1e-5, contribs: 1e-4 };

export interface Entry {
  readonly scorer: Scorer;
  readonly runs: readonly Outcome[];
  /** The largest difference between its results and XGBoost's. */
  readonly difference: number;
}

export interface Race extends Case {
  readonly name: string;
  readonly entries: readonly Entry[];
}

/** Measures each library on one case. They take turns, so a slow spell falls on all alike. */
export function runRace(name: string, work: Case, all: readonly Scorer[], repeats: number): Race {
  const { model, task, rows } = work;
  const scorers = all.filter(({ explains }) => explains || task !== "contribs");
  const folder = modelFolder(model);
  const job: Job = {
    folder,
    features: model.features,
    task,
    rows,
    warmUpRows: Math.ceil(rows / 10),
    results: join(folder, `results.${process.pid}`),
  };
  const runs = scorers.map((): Outcome[] => []);
  const results: Float32Array[] = [];
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (let turn = 0; turn < scorers.length; turn++) {
      const index = (repeat + turn) % scorers.length;
      const outcome = measure<Outcome>(scorers[index], job, 1);
      runs[index].push(outcome);
      results[index] = readFloats(job.results);
      rmSync(job.results);
      const place = `${name} ${repeat + 1}/${repeats}`;
      console.error(`${place}, ${scorers[index].name}: ${outcome.seconds.toFixed(3)} s`);
    }
  }
  const expected = results[scorers.indexOf(REFERENCE)];
  const entries = scorers.map((scorer, i) => (
    { scorer, runs: runs[i], difference: largestDifference(results[i], expected) }
  ));
  return { ...work, name, entries };
}

function largestDifference(found: Float32Array, expected: Float32Array): number {
  if (found.length !== expected.length) return Infinity;
  return found.reduce((most, value, i) => Math.max(most, Math.abs(value - expected[i])), 0);
}
