import { test } from "vitest";
import { expectAsAccurate } from "./harness/compare.ts";
import { digits, flights, higgs, movies } from "./harness/real_data.ts";
import { splits } from "./harness/sample.ts";

const CASES = [
  {
    name: "flights",
    load: () => flights({ rows: 500_000 }),
    splitCount: 1,
    params: { objective: "reg:squarederror" },
    metric: "rmse",
  },
  {
    name: "HIGGS",
    load: higgs,
    splitCount: 20,
    params: { objective: "binary:logistic" },
    metric: "logloss",
  },
  {
    name: "digits",
    load: digits,
    // Every value has its own bin, so chance plays no part in the difference.
    splitCount: 2,
    params: { objective: "multi:softprob", num_class: 10 },
    metric: "mlogloss",
  },
  {
    name: "movies",
    load: movies,
    splitCount: 10,
    params: { objective: "reg:squarederror" },
    metric: "rmse",
  },
];

for (const { name, load, splitCount, params, metric } of CASES) {
  test(`held-out ${metric} on ${name} is at most 1% above XGBoost's`, async (context) => {
    const sample = await load(context);
    await expectAsAccurate({ splits: splits(sample, splitCount), params, rounds: 100, metric });
  });
}
