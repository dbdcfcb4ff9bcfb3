/** Bun keeps a small array inside its object, and moves it when its buffer is first asked for. */
import { Forest } from "@copse/boost/forest";

const dump = "booster[0]:\n0:[x<0.5] yes=1,no=2,missing=1\n\t1:leaf=1\n\t2:leaf=2\n";
const forest = Forest.fromTextDump(dump, { features: ["x"] });
let row = new Float32Array(1);
let wrong = 0;
for (let i = 0; i < 100_000; i++) {
  if (i % 10 === 0) row = new Float32Array(1);
  const view = i % 10 < 5 ? row : new Float32Array(row.buffer);
  view[0] = i % 2;
  if (forest.margin(row) !== 1 + i % 2) wrong++;
}
console.log(`${wrong} wrong`);
