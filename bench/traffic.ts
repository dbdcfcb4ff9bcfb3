// Counts the allreduce calls of training, and their bytes: deno run -A bench/traffic.ts
import { Communicator, Tracker } from "../collective/mod.ts";
import { Dataset, train } from "../mod.ts";
import { table } from "./markdown.ts";

const [ROWS, FEATURES, ROUNDS] = [200_000, 28, 10];

const values = Float32Array.from({ length: ROWS * FEATURES }, Math.random);
const label = Float32Array.from(
  { length: ROWS },
  (_, row) => values[row * FEATURES] + values[row * FEATURES + 1] + Math.random(),
);
const halves = [0, 1].map((rank) => {
  const [start, end] = [rank * ROWS / 2, (rank + 1) * ROWS / 2];
  return Dataset.fromMatrix(values.subarray(start * FEATURES, end * FEATURES), {
    columns: FEATURES,
    label: label.subarray(start, end),
  });
});

await using tracker = await Tracker.start({ workers: 2 });
const stages = { "set-up": { calls: 0, bytes: 0 }, "a round": { calls: 0, bytes: 0 } };
await Promise.all(halves.map(async (data, rank) => {
  await using world = await Communicator.connect({ host: tracker.host, port: tracker.port, rank });
  let stage: keyof typeof stages = "set-up";
  const count = (bytes: number): void => {
    const share = rank > 0 ? 0 : stage === "set-up" ? 1 : 1 / ROUNDS;
    stages[stage].calls += share;
    stages[stage].bytes += share * bytes;
  };
  await train(data, {}, {
    rounds: ROUNDS,
    threads: 1,
    communicator: {
      rank,
      worldSize: 2,
      allreduce: (
        buffer,
        operation,
      ) => (count(buffer.byteLength), world.allreduce(buffer, operation)),
      checkPoint: (state) => (count(16), world.checkPoint(state)),
      loadCheckPoint: () => (stage = "a round", world.loadCheckPoint()),
    },
  });
}));
console.log(table([
  ["stage", "calls", "MB"],
  ...Object.entries(stages).map((
    [name, { calls, bytes }],
  ) => [name, calls.toFixed(0), (bytes / 1e6).toFixed(2)]),
]));
