import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Contest, Run, Settings } from "../contest.ts";
import { readFloats } from "../data_files.ts";
import { copse, REFERENCE } from "../libraries.ts";
import { measure } from "../measure.ts";
import { resultKey, resultPath } from "../results.ts";
import type { Case, Scorer } from "./cases.ts";
import type { Job, Outcome } from "./job.ts";
import { convertedFolder, describe, modelFolder, modelName } from "./models.ts";

const TASKS = {
  batch: { caption: "rows", tolerance: 1e-5 },
  row: { caption: "rows, one a call", tolerance: 1e-5 },
  contribs: { caption: "rows of contributions", tolerance: 1e-4 },
  "row-contribs": { caption: "rows of contributions, one a call", tolerance: 1e-4 },
};

/** Scoring is always on one thread. */
export function scoringContest(name: string, listed: Case, settings: Settings): Contest {
  const work = { ...listed, rows: Math.min(listed.rows, settings.rows ?? Infinity) };
  const { model, task, rows, peers, target } = work;
  const runtimes = settings.runtimes.map((each) => copse(each, "bench/scoring/time_copse.ts"));
  const keyOf = (scorer: Scorer): string =>
    resultKey(name, scorer, { model: modelName(model), task, rows });
  const expected = resultPath(keyOf(peers.find((peer) => peer.name === REFERENCE)!), "f32");
  return {
    name,
    caption: `${name}: ${rows.toLocaleString("en-US")} ${TASKS[task].caption}, ${describe(model)}`,
    threads: 1,
    repeats: settings.repeats ?? 3,
    target,
    entries: [...peers, ...runtimes].map((library) => (
      { library, key: keyOf(library), run: () => score(library, work, expected) }
    )),
    stopsPeers: false,
    tolerance: TASKS[task].tolerance,
    calls: task.startsWith("row") ? rows : undefined,
  };
}

/** XGBoost leaves its results in the file `expected`, and the others are compared with them. */
function score(scorer: Scorer, { model, task, rows }: Case, expected: string): Run {
  const scratch = mkdtempSync(join(tmpdir(), "copse-bench-"));
  try {
    const folder = modelFolder(model);
    const job: Job = {
      folder: scorer.converter ? convertedFolder(model, scorer.converter) : folder,
      values: join(folder, "rows.f32"),
      features: model.features,
      task,
      rows,
      warmUpRows: Math.ceil(rows / 10),
      results: join(scratch, "results"),
    };
    const outcome = measure<Outcome>(scorer, job, 1);
    if (scorer.name === REFERENCE) copyFileSync(job.results, expected);
    return { ...outcome, difference: difference(readFloats(job.results), readFloats(expected)) };
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

/** The largest difference, as a share of the largest expected value if that is above 1. */
function difference(found: Float32Array, expected: Float32Array): number {
  if (found.length !== expected.length) return Infinity;
  const scale = expected.reduce((most, value) => Math.max(most, Math.abs(value)), 1);
  return found.reduce((most, value, i) => Math.max(most, Math.abs(value - expected[i])), 0) / scale;
}
