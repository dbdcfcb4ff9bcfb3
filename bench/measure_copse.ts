// One measurement of Copse, in a process of its own. See job.ts.
import { writeFileSync } from "node:fs";
import process from "node:process";
import { Dataset, train } from "@copse/boost";
import { copseVersion } from "./copse_version.ts";
import { type Part, readPart, readSchema, type Schema } from "./data_files.ts";
import type { Job, Outcome } from "./job.ts";
import { watchMemory } from "./memory.ts";

/** Lays `part` out as a user would hold it, and returns the step that makes it a Dataset. */
function prepare({ names, categories }: Schema, part: Part): () => Dataset {
  const { values, labels, sparse, queries } = part;
  const options = { columns: names, label: labels, group: queries };
  if (sparse) return () => Dataset.fromCsr({ ...sparse, values }, options);
  if (Object.keys(categories).length === 0) return () => Dataset.fromMatrix(values, options);
  const columns = Object.fromEntries(names.map((name, feature) => {
    const column = labels.map((_, row) => values[row * names.length + feature]);
    return [name, name in categories ? Array.from(column, (c) => categories[name][c]) : column];
  }));
  return () => Dataset.fromColumns({ ...columns, label: labels }, { label: "label" });
}

const { folder, params, rounds, threads, predictions }: Job = JSON.parse(process.argv.at(-1)!);
const schema = readSchema(folder);
const training = readPart(folder, "training");
const makeDataset = prepare(schema, training);

const peakAboveInput = watchMemory();
const started = performance.now();
const { booster } = await train(makeDataset(), params, { rounds, threads });
const seconds = (performance.now() - started) / 1000;
const peakBytes = peakAboveInput();

writeFileSync(predictions, booster.predict(prepare(schema, readPart(folder, "held_out"))()));
console.log(JSON.stringify({ version: copseVersion(), seconds, peakBytes } satisfies Outcome));
