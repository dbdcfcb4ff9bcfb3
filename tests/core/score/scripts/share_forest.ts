/** Prints what a Worker makes of each row in the arguments. All open one copy of a forest. */
import process from "node:process";
import { Forest } from "../../../../forest.ts";

const [model, ...rows] = process.argv.slice(2);
const bytes = (await Forest.load(model)).toBytes({ shared: true });

const replies = rows.map((row) => {
  const worker = new Worker(new URL("./scoring_worker.ts", import.meta.url), { type: "module" });
  worker.postMessage({ bytes, row: JSON.parse(row) });
  return new Promise((resolve, reject) => {
    worker.onerror = reject;
    worker.onmessage = ({ data }) => resolve(data);
  }).finally(() => worker.terminate());
});
console.log(JSON.stringify(await Promise.all(replies)));
