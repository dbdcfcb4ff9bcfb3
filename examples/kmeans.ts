// k-means on points that are spread over workers, with the collective alone.
//
//   copse launch -n 4 -- bun examples/kmeans.ts
//   copse launch -n 4 -- bun examples/kmeans.ts mock=1,3,0,0    # rank 1 dies in the fourth step
import { rabit } from "../collective/mod.ts";

const POINTS = 30_000;
const TRUE_CENTRES = [[0, 0], [10, 0], [5, 8]];

await rabit.init();

// Each worker makes its own share of the points. A real program would read its own file.
const points: number[][] = [];
for (let i = rabit.getRank(); i < POINTS; i += rabit.getWorldSize()) {
  const [x, y] = TRUE_CENTRES[i % 3];
  points.push([x + 2 * Math.sin(i), y + 2 * Math.cos(1.7 * i)]);
}

// A restarted worker goes on from the last step that the job has finished.
const saved = await rabit.loadCheckPoint<number[][]>();
let centres = saved.global ?? [[2, 2], [6, 2], [4, 4]];

for (let step = saved.version; step < 8; step++) {
  // For each centre: the sums of x and y, and the count. A replayed result skips this work.
  const sums = await rabit.allreduce(new Float64Array(3 * centres.length), "sum", (own) => {
    for (const [x, y] of points) {
      const distances = centres.map(([cx, cy]) => Math.hypot(x - cx, y - cy));
      const at = 3 * distances.indexOf(Math.min(...distances));
      own[at] += x;
      own[at + 1] += y;
      own[at + 2]++;
    }
  });
  centres = centres.map((
    _,
    k,
  ) => [sums[3 * k] / sums[3 * k + 2], sums[3 * k + 1] / sums[3 * k + 2]]);
  await rabit.checkPoint(centres);
}

if (rabit.getRank() === 0) {
  await rabit.trackerPrint(
    JSON.stringify(centres.map((centre) => centre.map((it) => +it.toFixed(2) + 0))),
  );
}
await rabit.finalize();
