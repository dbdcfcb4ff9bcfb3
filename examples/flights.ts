// Predicts the delay of three million US flights from their date, distance and airports.
//
//   deno run -A examples/flights.ts
//   bun examples/flights.ts
import { fileURLToPath } from "node:url";
import { Dataset, train } from "@copse/boost";

const file = new URL("../node_modules/vega-datasets/data/flights-3m.parquet", import.meta.url);

const started = performance.now();
const flights = await Dataset.fromFile(fileURLToPath(file), { label: "delay" });
const loaded = performance.now();
console.log(`Read ${flights.rows.toLocaleString("en-US")} flights in ${seconds(loaded - started)}`);

const rows = Uint32Array.from({ length: flights.rows }, (_, row) => row);
const training = flights.take(rows.filter((row) => row % 5 !== 0));
const heldOut = flights.take(rows.filter((row) => row % 5 === 0));

const ready = performance.now();
const { booster } = await train(training, { objective: "reg:squarederror", max_depth: 6 }, {
  rounds: 100,
});
console.log(
  `Trained ${booster.rounds} rounds on ${training.rows.toLocaleString("en-US")} of them in ` +
    seconds(performance.now() - ready),
);

const { rmse } = await booster.evaluate(heldOut, { metrics: ["rmse"] });
const meanDelay = mean(training.labels);
const baseline = Math.sqrt(mean(heldOut.labels.map((delay) => (delay - meanDelay) ** 2)));
console.log(`\nHeld-out RMSE: ${rmse.toFixed(2)} minutes`);
console.log(`Always guessing the mean: ${baseline.toFixed(2)} minutes`);

const importance = booster.importance("total_gain");
const totalGain = importance.reduce((sum, { score }) => sum + score, 0);
console.log("\nTop features, by share of gain:");
for (const { feature, score } of importance) {
  console.log(`  ${feature.padEnd(12)} ${(100 * score / totalGain).toFixed(1).padStart(5)}%`);
}

function mean(values: Float32Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function seconds(milliseconds: number): string {
  return `${(milliseconds / 1000).toFixed(1)} s`;
}
