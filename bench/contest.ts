import { rmSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { dataFolder } from "./data_cache.ts";
import { readFloats, readPart, readSchema } from "./data_files.ts";
import type { Job, Outcome } from "./job.ts";
import type { Library } from "./libraries.ts";
import { LOSSES } from "./loss.ts";
import { measure } from "./measure.ts";
import type { Workload } from "./workloads.ts";

export interface Measurement extends Outcome {
  readonly loss: number;
}

export interface Settings {
  /** Copse, on each runtime to be measured. */
  readonly runtimes: readonly Library[];
  readonly threads: number;
  readonly repeats: number;
}

export interface Contest {
  readonly name: string;
  readonly workload: Workload;
  readonly features: number;
  readonly measurements: ReadonlyMap<Library, readonly Measurement[]>;
}

/** Measures each library on one workload. They take turns, so a slow spell falls on all alike. */
export function runContest(name: string, workload: Workload, settings: Settings): Contest {
  const { runtimes, threads, repeats } = settings;
  const libraries = [...runtimes, ...workload.peers];
  const folder = dataFolder(workload);
  const heldOut = readPart(folder, "held_out");
  const predictions = join(folder, `predictions.${process.pid}`);
  const job: Job = {
    folder,
    params: workload.params,
    rounds: workload.rounds,
    threads,
    predictions,
  };

  const measurements = new Map(libraries.map((library) => [library, [] as Measurement[]]));
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (let turn = 0; turn < libraries.length; turn++) {
      const library = libraries[(repeat + turn) % libraries.length];
      const outcome = measure<Outcome>(library, job, threads);
      const loss = LOSSES[workload.loss](readFloats(predictions), heldOut);
      rmSync(predictions);
      measurements.get(library)!.push({ ...outcome, loss });
      const place = `${name} ${repeat + 1}/${repeats}`;
      console.error(`${place}, ${library.name}: ${outcome.seconds.toFixed(2)} s`);
    }
  }
  return { name, workload, features: readSchema(folder).names.length, measurements };
}
