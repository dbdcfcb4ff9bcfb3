import { expect, test } from "vitest";
import { Dataset, train, UsageError } from "../../../mod.ts";
import { expectFailure } from "../../support/failures.ts";
import { digestOf } from "../../support/models.ts";
import { sampleData } from "../../support/samples.ts";

const data = sampleData(600);
const modelWith = async (params) => digestOf((await train(data, params, { rounds: 2 })).booster);

test("the defaults are XGBoost's", async () => {
  expect(await modelWith({})).toBe(
    await modelWith({
      objective: "reg:squarederror",
      eta: 0.3,
      max_depth: 6,
      max_bin: 256,
      lambda: 1,
      alpha: 0,
      gamma: 0,
      min_child_weight: 1,
      max_cat_to_onehot: 4,
      max_cat_threshold: 64,
    }),
  );
  expect((await train(sampleData(10))).booster.rounds).toBe(100);
});

test.each([
  ["learning_rate", "eta"],
  ["reg_lambda", "lambda"],
  ["reg_alpha", "alpha"],
  ["min_split_loss", "gamma"],
])("%s means %s, as a number or as text", async (alias, name) => {
  const expected = await modelWith({ [name]: 0.9 });
  expect(expected).not.toBe(await modelWith({}));
  expect(await modelWith({ [alias]: 0.9 })).toBe(expected);
  expect(await modelWith({ [alias]: "0.9", [name]: 0.9 })).toBe(expected);
});

test.each([{ max_cat_to_onehot: 100 }, { max_cat_threshold: 2 }, { base_score: 5 }])(
  "%j changes the model",
  async (params) => expect(await modelWith(params)).not.toBe(await modelWith({})),
);

test.each([
  { n_jobs: -1, verbosity: 0 },
  { nthread: 3, tree_method: "hist", booster: "gbtree", device: "cpu" },
  { eta: null, max_depth: undefined },
])("%j leaves the model as it is", async (params) => {
  expect(await modelWith(params)).toBe(await modelWith({}));
});

test.each([
  [{ max_dept: 3 }, 'Unknown parameter "max_dept". Did you mean "max_depth"?'],
  [{ learningRate: 1 }, 'Did you mean "learning_rate"?'],
  [{ toString: 1 }, 'Unknown parameter "toString".'],
  [{ n_estimators: 5 }, "Give the rounds option instead."],
  [{ eta: 0.1, learning_rate: 0.2 }, '"eta" and "learning_rate" are the same parameter'],
  [{ learning_rate: -1 }, 'Parameter "learning_rate": expected a number in [0, ∞), found -1.'],
  [{ eta: NaN }, "found NaN"],
  [{ eta: "" }, 'found ""'],
  [{ lambda: Infinity }, "found Infinity"],
  [{ max_depth: 2.5 }, "expected a whole number"],
  [{ max_bin: 1 }, /"max_bin".*\[2, /],
  [{ objective: "binary:logistc" }, 'Did you mean "binary:logistic"?'],
  [{ eval_metric: "rmsee" }, 'Did you mean "rmse"?'],
  [{ eval_metric: "error@x" }, 'expected a number after "@"'],
  [{ eval_metric: "mlogloss" }, "does not suit reg:squarederror"],
  [{ num_class: 3 }, "num_class is for multi: objectives"],
  [{ base_score: [1, 2] }, 'Parameter "base_score"'],
  [{ device: "cuda" }, /"device".*cpu.*"cuda"/],
  [null, "expected an object, found null"],
])(
  "the parameters %j are refused",
  (params, message) => expectFailure(() => train(data, params), UsageError, message),
);

test.each([
  [{ round: 5 }, 'Unknown option "round" of train. Did you mean "rounds"?'],
  [{ early_stopping_rounds: 5 }, 'Did you mean "earlyStoppingRounds"?'],
  [{ rounds: -1 }, /rounds.*at least 0, found -1/],
  [{ threads: 0 }, /threads.*at least 1, found 0/],
  [{ earlyStoppingRounds: 5 }, "needs an evaluation set"],
  [{ evals: { valid: [] } }, "evals.valid: expected a Dataset"],
  [{ callbacks: [1] }, "expected a list of functions"],
])(
  "the options %j are refused",
  (options, message) => expectFailure(() => train(data, {}, options), UsageError, message),
);

test("a dataset given as evals without a name is refused, not ignored", () =>
  expectFailure(() => train(data, {}, { rounds: 1, evals: data }), UsageError, /evals/));

test("a dataset that was not awaited gets a hint", () =>
  expectFailure(() => train(Promise.resolve(data)), UsageError, "Await it first."));

test("a base_score that the objective cannot predict is refused", () => {
  const binary = Dataset.fromColumns({ x: [0, 1], y: [0, 1] }, { label: "y" });
  const params = { objective: "binary:logistic", base_score: 2 };
  return expectFailure(() => train(binary, params), UsageError, /"base_score".*found \[2\]/);
});

test("the advice for a diverging run names only parameters that exist", async () => {
  const { message } = await train(data, { eta: 1e30 }).catch((error) => error);
  expect(message).toMatch(/diverged/);
  for (const name of message.match(/\b[a-z]+(_[a-z]+)+\b/g) ?? []) await modelWith({ [name]: 1 });
});
