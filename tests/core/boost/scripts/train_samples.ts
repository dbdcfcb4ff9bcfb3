/** Prints all that training on the samples gives, for comparison between processes. */
import { createHash } from "node:crypto";
import { train } from "../../../../mod.ts";
import { digestOf } from "../../../support/models.ts";
import { SAMPLED, shapeFor } from "../../../support/sampled.ts";
import { sampleData, TASKS } from "../../../support/samples.ts";

for (const task of [...TASKS, ...SAMPLED.map(([, params]) => params)]) {
  const shape = shapeFor(task);
  const rows = TASKS.includes(task) ? 3000 : 600;
  const [data, valid] = [sampleData(rows, shape), sampleData(500, { ...shape, seed: 2 })];
  const { booster, history } = await train(data, task, { rounds: 4, evals: { valid } });
  const predictions = createHash("sha256").update(booster.predict(valid)).digest("hex");
  console.log(JSON.stringify({ model: digestOf(booster), predictions, history }));
}
