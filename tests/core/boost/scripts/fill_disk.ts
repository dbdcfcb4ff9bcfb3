// Trains with its cache in the given folder, and prints what happens.
import { readdirSync } from "node:fs";
import process from "node:process";
import { Dataset, train } from "../../../../mod.ts";
import { sampleColumns, sampleData } from "../../../support/samples.ts";

const [cacheDir] = process.argv.slice(2);
const failure = (work) => work.then(() => "no error", String);
console.log(JSON.stringify({
  reading: await failure(Dataset.fromBatches([sampleColumns(30_000)], { label: "y", cacheDir })),
  training: await failure(train(sampleData(30_000), {}, { rounds: 1, memory: "64KiB", cacheDir })),
  left: readdirSync(cacheDir),
}));
