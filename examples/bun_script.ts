#!/usr/bin/env bun
// Learns fuel economy from plain objects, and explains one prediction.
//
//   bun examples/bun_script.ts
import { readFileSync } from "node:fs";
import { Regressor } from "@copse/boost";

interface Car {
  Name: string;
  Miles_per_Gallon: number | null;
}

const file = new URL("../node_modules/vega-datasets/data/cars.json", import.meta.url);
const cars: Car[] = JSON.parse(readFileSync(file, "utf8"));
const [car, ...others] = cars.filter((it) => it.Miles_per_Gallon !== null);

const model = await new Regressor({ max_depth: 3, eta: 0.1 })
  .fit(others, "Miles_per_Gallon", { ignore: ["Name"] });
const [predicted] = model.predict([car]);
console.log(`${car.Name}: ${predicted.toFixed(1)} mpg predicted, ${car.Miles_per_Gallon} measured`);

const { booster } = model;
const contribs = booster.predict([car], { output: "contribs" });
[...booster.features, "(average car)"].forEach((name, i) => {
  console.log(`  ${name.padEnd(18)} ${contribs[i].toFixed(2).padStart(6)}`);
});
