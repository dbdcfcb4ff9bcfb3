/** Held-out loss hardly shows a sample of the wrong size, so these look at the trees themselves. */
import { readFile } from "node:fs/promises";
import { expect, test } from "vitest";
import { expectClose, trainCopse } from "./harness/compare.ts";
import type { GrownTree } from "./harness/grown_tree.ts";
import { type Params, xgboost } from "./harness/oracle.ts";
import { movies, penguins } from "./harness/real_data.ts";
import type { Sample } from "./harness/sample.ts";
import { withoutCategories } from "./harness/variants.ts";

interface Ensemble {
  trees: GrownTree[];
  weight_drop: number[];
}

/** Copse's, then XGBoost's. */
async function ensembles(data: Sample, params: Params, rounds: number): Promise<Ensemble[]> {
  const { model } = await trainCopse(data, params, rounds);
  const paths = [model, await xgboost().train(data, { ...params, nthread: 1 }, rounds)];
  return Promise.all(paths.map(async (path) => {
    const text = (await readFile(path, "utf8")).replaceAll("Infinity", "1e999");
    const { gbtree, model, weight_drop } = JSON.parse(text).learner.gradient_booster;
    return { weight_drop, ...(gbtree?.model ?? model) };
  }));
}

const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

/** Without learning, every stump is a draw from the same distribution. */
const STUMPS = { eta: 0, max_depth: 1 };

for (const sampling_method of ["uniform", "gradient_based"]) {
  test(`${sampling_method} row samples weigh and vary as XGBoost's do`, async (context) => {
    const params = { ...STUMPS, subsample: 0.3, sampling_method };
    const [ours, theirs] = (await ensembles(await movies(context), params, 1000)).map(
      ({ trees }) => {
        const covers = trees.map((tree) => tree.sum_hessian[0]);
        const centre = mean(covers);
        return { centre, spread: Math.sqrt(mean(covers.map((it) => (it - centre) ** 2))) };
      },
    );
    expectClose([ours.centre], [theirs.centre], 0.01, "the mean");
    expectClose([ours.spread], [theirs.spread], 0.1, "the standard deviation");
  });
}

const COLUMN_SAMPLES: Params[] = [
  { colsample_bytree: 0.4 },
  { colsample_bytree: 0.8, colsample_bylevel: 0.7, colsample_bynode: 0.7 },
  { colsample_bynode: 0.4, feature_weights: [8, 4, 1, 2, 1, 0.5, 2] },
];

for (const own of COLUMN_SAMPLES) {
  test(`${Object.keys(own).join(", ")}: features win as often as in XGBoost`, async (context) => {
    const data = withoutCategories(await movies(context));
    const [ours, theirs] = (await ensembles(data, { ...STUMPS, ...own }, 2000)).map(({ trees }) =>
      Object.keys(data.features).map((_, i) =>
        mean(trees.map((it) => +(it.split_indices[0] === i)))
      )
    );
    // The standard error of a difference is at most 0.016.
    ours.forEach((share, i) => expect(Math.abs(share - theirs[i])).toBeLessThan(0.05));
  });
}

for (const normalize_type of ["tree", "forest"]) {
  test(`with every tree dropped, "${normalize_type}" weighs trees as XGBoost does`, async (context) => {
    const classes = { objective: "multi:softprob", num_class: 3, num_parallel_tree: 2 };
    const params = { ...classes, booster: "dart", rate_drop: 1, normalize_type };
    const [ours, theirs] = await ensembles(await penguins(context), params, 5);
    expectClose(ours.weight_drop, theirs.weight_drop, 1e-5, "the weights");
  });
}
