/** A user's program, written against Copse 0.1.0. Mend Copse when it breaks, not the program. */
import {
  Booster,
  type Callback,
  Classifier,
  crossValidate,
  type CustomMetric,
  type CustomObjective,
  DataError,
  Dataset,
  type Params,
  Regressor,
  train,
  type TrainResult,
  tune,
  UsageError,
} from "@copse/boost";
import { Communicator, Tracker } from "@copse/boost/collective";
import { Forest } from "@copse/boost/forest";

const rows = Array.from({ length: 40 }, (_, i) => ({ size: i % 2, city: i % 4 < 2 ? "A" : "B" }));
const prices = rows.map(({ size, city }) => 10 * size + (city === "B" ? 4 : 0));
const data = Dataset.fromRows(rows.map((row, i) => ({ ...row, price: prices[i] })), {
  label: "price",
});
const four = rows.slice(0, 4);

// One round with these gives each kind of row its own price.
const params: Params = { learning_rate: 1, reg_lambda: 0, max_depth: 2 };
const squared: CustomObjective = (margins, labels) => ({
  gradients: margins.map((margin, i) => margin - labels[i]),
  hessians: margins.map(() => 1),
});
const worst: CustomMetric = (predictions, labels) =>
  Math.max(...predictions.map((prediction, i) => Math.abs(prediction - labels[i])));
const rounds: number[] = [];
const record: Callback = ({ round }) => void rounds.push(round);
const warnings: string[] = [];

const { booster, history }: TrainResult = await train(data, params, {
  rounds: 2,
  evals: { all: data },
  callbacks: [record],
  customMetrics: { worst },
});
const custom = await train(data, params, { rounds: 1, customObjective: squared });
const loaded: Booster = await Booster.load(booster.toBytes("ubj"));
loaded.predict([{ size: 0, city: "C" }], { onWarning: (message) => warnings.push(message) });
const forest: Forest = Forest.fromBytes(loaded.compile().toBytes());
const folds = await crossValidate(data, params, { rounds: 1, folds: 2 });
const search = await tune(data, params, { rounds: 1, trials: 2, space: { max_bin: [8, 16] } });
const classifier = await new Classifier<string>({ n_estimators: 5 })
  .fit(rows, prices.map((price) => price > 5 ? "dear" : "cheap"));

class Doubled extends Regressor {
  override predict(rows: readonly object[]): number[] {
    return Array.from(this.predictions(rows), (value) => 2 * value);
  }
}

await using tracker = await Tracker.start({ workers: 2, host: "127.0.0.1" });
const sums = await Promise.all([1, 2].map(async (own) => {
  await using world = await Communicator.connect({ host: tracker.host, port: tracker.port });
  const values = Float64Array.of(own);
  await world.allreduce(values, "sum");
  return values[0];
}));

console.log(JSON.stringify({
  rounds,
  worst: history.all.worst,
  prices: [...loaded.predict(four)],
  custom: [...custom.booster.predict(four)],
  served: forest.value([1, forest.categories.get("city")!.indexOf("B")]),
  important: booster.importance("total_gain").map(({ feature }) => feature),
  warnings: warnings.map((warning) => typeof warning),
  heldOut: Math.round(folds.scores.rmse.mean),
  trials: search.trials.length,
  classes: classifier.predict(four),
  doubled: new Doubled(booster).predict(four),
  sums,
  usageError: await train(data, { max_depth: -1 }).catch((error) => error instanceof UsageError),
  dataError: await Booster.load(new Uint8Array(9)).catch((error) => error instanceof DataError),
}));
