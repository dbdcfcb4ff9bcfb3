import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Contest, Entry, Run, Settings } from "./contest.ts";
import { dataFolder, dataName } from "./data_cache.ts";
import { readFloats, readPart } from "./data_files.ts";
import type { Job, Outcome } from "./job.ts";
import { copse, type Library } from "./libraries.ts";
import { LOSSES } from "./loss.ts";
import { measure } from "./measure.ts";
import { resultKey } from "./results.ts";
import type { Trainer } from "./trainers.ts";
import type { Workload } from "./workloads.ts";

/** With fewer rows, the runtime's own heap is most of the peak. */
const LEAST_ROWS_FOR_MEMORY = 200_000;

/** A contest for each number of threads that the workload is measured on. */
export function trainingContests(name: string, listed: Workload, settings: Settings): Contest[] {
  const workload = { ...listed, rows: settings.rows ?? listed.rows };
  const { rows, shape, rounds, loss, lean } = workload;
  const runtimes = settings.runtimes.map((runtime) => copse(runtime, "bench/measure_copse.ts"));
  const counts = settings.threads;
  return (lean ? [Math.max(...counts)] : counts).map((threads) => ({
    name,
    caption: `${name}: ${rows.toLocaleString("en-US")} × ${shape}, ${rounds} rounds`,
    threads,
    repeats: settings.repeats ?? workload.repeats,
    target: { ...workload.target, leanest: rows >= LEAST_ROWS_FOR_MEMORY },
    entries: [...workload.peers, ...runtimes].map((each) => entryOf(each, workload, threads)),
    // A peer that is stopped has no peak to compare.
    stopsPeers: !lean,
    loss,
  }));
}

function entryOf(library: Trainer, workload: Workload, threads: number): Entry {
  const params = library.adapt?.(workload.params) ?? workload.params;
  const work = { params, rounds: workload.rounds, threads, lean: workload.lean };
  return {
    library,
    key: resultKey(`${dataName(workload)}-${threads}`, library, work),
    run: (limitSeconds) => train(library, workload, { ...work, limitSeconds }),
  };
}

function train(
  library: Library,
  workload: Workload,
  work: Omit<Job, "folder" | "predictions">,
): Run | undefined {
  const folder = dataFolder(workload);
  const scratch = mkdtempSync(join(tmpdir(), "copse-bench-"));
  const job: Job = { ...work, folder, predictions: join(scratch, "predictions") };
  try {
    const outcome = measure<Outcome>(library, job, job.threads);
    const loss = LOSSES[workload.loss](readFloats(job.predictions), readPart(folder, "held_out"));
    return { ...outcome, loss };
  } catch (error) {
    if (job.limitSeconds && (error as { signal?: string }).signal === "SIGALRM") return undefined;
    throw error;
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
