import { test } from "vitest";
import { train } from "../../mod.ts";
import { expectClose } from "./harness/compare.ts";
import { xgboost } from "./harness/oracle.ts";
import { seededRandom } from "./harness/random.ts";
import { digits, goodMovies, movies } from "./harness/real_data.ts";
import { split, toDataset } from "./harness/sample.ts";

const classes = { num_class: 10 };

const CASES = [
  { load: movies, metrics: ["rmse"], params: { objective: "reg:squarederror" } },
  {
    load: goodMovies,
    metrics: ["logloss", "error", "rmse"],
    params: { objective: "binary:logistic" },
  },
  {
    load: digits,
    metrics: ["mlogloss", "merror"],
    params: { objective: "multi:softprob", ...classes },
  },
  {
    load: digits,
    metrics: ["mlogloss", "merror"],
    params: { objective: "multi:softmax", ...classes },
  },
];

for (const { load, metrics, params } of CASES) {
  for (const weighted of [false, true]) {
    const title = `${weighted ? "weighted " : ""}${metrics.join(", ")} of ${params.objective}`;

    test(`${title} equal XGBoost's, during training and after it`, async (context) => {
      const sample = await load(context);
      const random = seededRandom(1);
      if (weighted) sample.weight = sample.label.map(() => 0.1 + 5 * random());
      const { training, heldOut } = split(sample);
      const valid = toDataset(heldOut);
      const { booster, history } = await train(
        toDataset(training),
        { ...params, eval_metric: metrics },
        { rounds: 10, evals: { valid } },
      );
      const model = xgboost().modelPath();
      await booster.save(model);

      const expected = await xgboost().evaluate(model, heldOut, metrics);
      const scores = await booster.evaluate(valid, { metrics });
      for (const metric of metrics) {
        expectClose([scores[metric]], [expected[metric]], 1e-6, metric);
        expectClose(history.valid[metric].slice(-1), [expected[metric]], 1e-6, `last ${metric}`);
      }
    });
  }
}
