// One measurement of Copse, in a process of its own. See job.ts.
import { writeFileSync } from "node:fs";
import process from "node:process";
import { train } from "@copse/boost";
import { datasetMaker } from "./copse_dataset.ts";
import { copseVersion } from "./copse_version.ts";
import { readPart, readSchema } from "./data_files.ts";
import type { Job, Outcome } from "./job.ts";
import { watchMemory } from "./memory.ts";

const { folder, params, rounds, threads, predictions }: Job = JSON.parse(process.argv.at(-1)!);
const schema = readSchema(folder);
const training = readPart(folder, "training");
const makeDataset = datasetMaker(schema, training);

const peakAboveInput = watchMemory();
const started = performance.now();
const { booster } = await train(makeDataset(), params, { rounds, threads });
const seconds = (performance.now() - started) / 1000;
const peakBytes = peakAboveInput();

writeFileSync(predictions, booster.predict(datasetMaker(schema, readPart(folder, "held_out"))()));
console.log(JSON.stringify({ version: copseVersion(), seconds, peakBytes } satisfies Outcome));
