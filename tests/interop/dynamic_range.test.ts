// Copse sums gradients in fixed point, scaled by the largest. These cases fail if small gradients
// lose their bits beside a huge one.
import { expect, test } from "vitest";
import { expectAsAccurate } from "./harness/compare.ts";
import { seededRandom } from "./harness/random.ts";
import type { Sample, Split } from "./harness/sample.ts";

const ROWS = 10_000;

/** The RMSE of a constant on `nearOne`. A contest means little unless XGBoost does far better. */
const CONSTANT_RMSE = 0.1;

/** Labels near 1, from a smooth function and noise. `marked` is for a test to single rows out. */
function nearOne(random: () => number): Sample {
  // With 200 levels each value has its own bin, so the two sketches play no part.
  const column = () => Float32Array.from({ length: ROWS }, () => Math.floor(200 * random()) / 200);
  const [a, b, c] = [column(), column(), column()];
  const label = a.map((_, row) =>
    1 + 0.1 * Math.sin(6 * a[row]) + 0.3 * b[row] * c[row] + 0.1 * (random() - 0.5)
  );
  return { features: { a, b, c, marked: new Float32Array(ROWS) }, label };
}

/** Five splits of ordinary rows, in which `distort` changes the training rows. */
function distortedSplits(distort: (training: Sample, random: () => number) => void): Split[] {
  return Array.from({ length: 5 }, (_, seed) => {
    const random = seededRandom(seed);
    const [training, heldOut] = [nearOne(random), nearOne(random)];
    distort(training, random);
    return { training, heldOut };
  });
}

async function expectNoLoss(splits: Split[], params: Record<string, unknown>, rounds: number) {
  const loss = await expectAsAccurate({ splits, params, rounds, metric: "rmse" });
  expect(loss.xgboost).toBeLessThan(CONSTANT_RMSE / 2);
}

// The row is marked so that a tree can isolate it. Otherwise the held-out error is only a count
// of the rows that happen to share its leaves.
function addOutlier({ features, label }: Sample) {
  label[0] = 1e9;
  features.marked[0] = 1;
}

test("one label of 1e9 costs the labels near 1 no accuracy", async () => {
  await expectNoLoss(distortedSplits(addOutlier), {}, 100);
});

test("labels near 1 are learned while the gradient of a label of 1e9 is still huge", async () => {
  await expectNoLoss(distortedSplits(addOutlier), { base_score: 1 }, 15);
});

test("weights spread from 1e-6 to 1e6 cost no accuracy", async () => {
  const splits = distortedSplits((training, random) => {
    training.weight = training.label.map(() => 10 ** (12 * random() - 6));
  });
  await expectNoLoss(splits, {}, 50);
});

test("rows of weight 1e-6 are learned beside rows of weight 1e6", async () => {
  const splits = distortedSplits((training) => {
    training.weight = new Float32Array(ROWS).fill(1e-6).fill(1e6, 0, 100);
    training.features.marked = new Float32Array(ROWS).fill(1, 0, 100);
    // The heavy rows are fitted from the start, so all the gain is among the light ones.
    training.label.fill(1, 0, 100);
  });
  await expectNoLoss(splits, { base_score: 1, lambda: 0, min_child_weight: 0 }, 30);
});
