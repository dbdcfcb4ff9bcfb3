// Trains a classifier of penguin species, with no more permissions than that takes.
//
//   cd examples/deno_task && deno task train penguins.model.json
import process from "node:process";
import { Dataset, train } from "@copse/boost";

const [out = "penguins.model.json"] = process.argv.slice(2);
const file = new URL("../../node_modules/vega-datasets/data/penguins.json", import.meta.url);

const penguins = await Dataset.fromFile(file, { label: "Species" });
const { train: data, valid } = penguins.split(0.25, { stratified: true });
const { booster } = await train(data, { objective: "multi:softprob", max_depth: 3 }, {
  evals: { valid },
  earlyStoppingRounds: 10,
});
await booster.save(out);

const { merror } = await booster.evaluate(valid, { metrics: ["merror"] });
console.log(`Saved ${out}, which gets ${Math.round(100 * (1 - merror))}% of held-out rows right.`);
