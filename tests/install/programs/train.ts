/** What a user writes first. It prints as `reference` in ../project.ts expects. */
import { Booster, Dataset, train } from "@copse/boost";
import { Forest } from "@copse/boost/forest";

const data = await Dataset.fromFile("data.csv", { label: "y" });
const { booster } = await train(data, {}, { rounds: 5, threads: 2 });
await booster.save("script.json");
const predictions: Float32Array = (await Booster.load("script.json")).predict(data);
const first: number = (await Forest.load("script.json")).value([0, 0]);
console.log(JSON.stringify({ predictions: [...predictions], first }));
