/** Prints all that training on the samples gives, for comparison between processes. */
import { createHash } from "node:crypto";
import { train } from "../../../mod.ts";
import { digestOf } from "../../support/models.ts";
import { sampleData, TASKS } from "../../support/samples.ts";

for (const task of TASKS) {
  const [data, valid] = [sampleData(3000, task), sampleData(500, { ...task, seed: 2 })];
  const { booster, history } = await train(data, task, { rounds: 4, evals: { valid } });
  const predictions = createHash("sha256").update(booster.predict(valid)).digest("hex");
  console.log(JSON.stringify({ model: digestOf(booster), predictions, history }));
}
