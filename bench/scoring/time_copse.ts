// One measurement of Copse, in a process of its own. See job.ts.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { Booster, Dataset } from "@copse/boost";
import { copseVersion } from "../copse_version.ts";
import { readFloats } from "../data_files.ts";
import type { Job, Outcome } from "./job.ts";

const job: Job = JSON.parse(process.argv.at(-1)!);
const { folder, features, task, rows, warmUpRows, results } = job;
const booster = await Booster.load(join(folder, "model.json"));
const forest = booster.compile();

function rowsOf(matrix: Float32Array): Float32Array[] {
  const length = matrix.length / features;
  return Array.from({ length }, (_, i) => matrix.subarray(i * features, (i + 1) * features));
}

function explain(matrix: Float32Array): Float32Array {
  const data = Dataset.fromMatrix(matrix, { columns: features });
  return booster.predict(data, { output: "contribs", threads: 1 });
}

/** Each lays the rows out as a user would hold them, and returns the step to time. */
const TASKS: Record<Job["task"], (matrix: Float32Array) => () => Float32Array> = {
  batch: (matrix) => () => forest.predict(matrix, { threads: 1 }),
  row(matrix) {
    const each = rowsOf(matrix);
    const values = new Float32Array(each.length);
    return () => values.map((_, i) => forest.value(each[i]));
  },
  contribs: (matrix) => () => explain(matrix),
  "row-contribs"(matrix) {
    const each = rowsOf(matrix);
    const values = new Float32Array(each.length * (features + 1));
    return () => {
      each.forEach((row, i) => values.set(explain(row), i * (features + 1)));
      return values;
    };
  },
};

const matrix = readFloats(job.values);
TASKS[task](matrix.subarray(0, warmUpRows * features))();
const score = TASKS[task](matrix.subarray(0, rows * features));
const started = performance.now();
const values = score();
const seconds = (performance.now() - started) / 1000;

writeFileSync(results, values);
console.log(JSON.stringify({ version: copseVersion(), seconds } satisfies Outcome));
