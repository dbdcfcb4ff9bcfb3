import { expect, test } from "vitest";
import * as twins from "./twins/metric.ts";
import { expectClose, sum } from "../support/arrays.ts";
import { argsOf } from "../support/kernel_args.ts";
import { forSizes } from "../support/property.ts";
import { floats, Random, range, times } from "../support/random.ts";
import { expectTwin, runEverywhere } from "../support/run_kernel.ts";
import { anyGroups, anyInterval, anyScore, anyWeights } from "./inputs.ts";
import { scoreCurve } from "./twins/curve.ts";
import { sumRankings } from "./twins/rank.ts";

const totals = new BigInt64Array(2 * 2048);

/** Each term is rounded to 31 significant bits, which bounds the error of their sum. */
function expectTotals(kernel: string, given: object, twin = twins[kernel]): void {
  const terms = twin(argsOf(kernel, given));
  const found = runEverywhere(kernel, { ...given, totals }).totals;
  [terms.map(([value, weight]) => value * weight), terms.map(([, weight]) => weight)]
    .forEach((parts, i) => {
      const absolute = 2 ** -31 * sum(parts.map(Math.abs));
      const total = twins.totalOf(found.subarray(2048 * i, 2048 * (i + 1)));
      expectClose([total], [sum(parts)], { absolute }, ["sum", "weight"][i]);
    });
}

test.each(["squared", "log", "mistake", "class_log", "class_mistake"])(
  "sumLosses gives the weighted %s loss and the weight",
  (loss) => {
    forSizes({ large: [33_001] }, (rows, random) => {
      const byClass = loss.startsWith("class");
      const outputs = random.integer(byClass ? 2 : 1, 3);
      const probability = () => random.chance(0.3) ? random.pick([0, 0.3, 0.5, 1]) : random.next();
      expectTotals("sumLosses", {
        loss,
        parameters: floats(outputs, () => random.pick([0.3, 0.5])),
        rows,
        predictions: floats(rows * outputs, probability),
        labels: byClass
          ? floats(rows, () => random.integer(0, outputs - 1))
          : floats(rows * random.pick([1, outputs]), probability),
        weights: anyWeights(random, rows),
      });
    });
  },
);

test.each([
  "squared_log",
  "absolute",
  "relative",
  "pseudo_huber",
  "poisson",
  "gamma",
  "gamma_deviance",
  "tweedie",
  "quantile",
  "expectile",
  "root",
])("sumLosses gives the weighted %s loss of amounts and the weight", (loss) => {
  forSizes({ large: [8300], runs: 6 }, (rows, random) => {
    const outputs = random.integer(1, 3);
    expectTotals("sumLosses", {
      loss,
      parameters: times(outputs, () => random.real(0.1, 0.9) + +(loss === "tweedie")),
      rows,
      predictions: floats(rows * outputs, () => random.real(0.01, 12)),
      labels: floats(rows * random.pick([1, outputs]), () => random.integer(1, 24) / 2),
      weights: anyWeights(random, rows),
    });
  });
});

test.each([["inside", "normal"], ["aft", "normal"], ["aft", "logistic"], ["aft", "extreme"]])(
  "sumLosses gives the %s loss of bounds under %s noise",
  (loss, noise) => {
    forSizes({ runs: 6 }, (rows, random) => {
      expectTotals("sumLosses", {
        loss,
        noise,
        parameters: [random.real(1, 2)],
        rows,
        predictions: floats(rows, () => random.real(-0.5, 2)),
        labels: times(rows, () => anyInterval(random)).flat(),
        weights: anyWeights(random, rows),
      });
    });
  },
);

test.each(["ndcg", "map", "precision", "auc", "aucpr"])(
  "sumRankings gives the %s of groups",
  (metric) => {
    forSizes({ large: [1500] }, (rows, random) => {
      const top = metric === "ndcg" || metric === "auc" ? 4 : 1;
      expectTotals("sumRankings", {
        metric,
        groups: anyGroups(random, rows),
        predictions: floats(rows, () => anyScore(random)),
        labels: floats(rows, () => random.chance() ? 0 : random.integer(0, top)),
        cutoff: random.pick([1, 3, 32, 1000]),
        exponentialGain: random.chance(),
        withoutRelevant: random.integer(0, 1),
      }, sumRankings);
    });
  },
);

test.each(["roc", "precision_recall", "significance"])("scoreCurve gives the %s score", (kind) => {
  forSizes({ runs: 20 }, (rows, random) => {
    const predictions = floats(rows, () => anyScore(random));
    const soft = random.chance(0.3);
    const curve = {
      order: random.permutation(rows).sort((a, b) => predictions[b] - predictions[a]),
      predictions,
      labels: floats(rows, () => soft ? random.next() : random.integer(0, 1)),
      weights: anyWeights(random, rows),
    };
    const given = { kind, curve, share: random.pick([0, 0.25, 0.5, 1]), out: [7, 7] };
    expectTwin("scoreCurve", scoreCurve, given, { tolerances: { out: { relative: 1e-9 } } });
  });
});

test("sumValues gives the weighted sum of one column and the weight", () => {
  forSizes({ large: [8192, 41_001] }, (rows, random) => {
    const columns = random.integer(1, 3);
    const size = random.pick([1e-30, 1, 1e30]);
    expectTotals("sumValues", {
      values: floats(rows * columns, () => size * random.real(-1, 2)),
      columns,
      column: random.integer(0, columns - 1),
      weights: anyWeights(random, rows),
    });
  });
});

test.each([[[1, NaN]], [[1, Infinity]], [[1, -Infinity]]])(
  "sumValues of %s is not finite either",
  (values) => expectTotals("sumValues", { values }),
);

test("totals do not depend on the order of the terms, or on how calls divide them", () => {
  const random = new Random(1);
  const values = floats(500, () => random.real(-1, 1) * 10 ** random.integer(-20, 20));
  const shuffled = random.permutation(500).map((i) => values[i]);
  const part = runEverywhere("sumValues", { values: shuffled.slice(0, 123), totals });
  const rest = runEverywhere("sumValues", { values: shuffled.slice(123), totals: part.totals });
  expect(rest.totals).toEqual(runEverywhere("sumValues", { values, totals }).totals);
});

test("sumRankings gives the auc of one long group with many ties", () => {
  const random = new Random(1);
  const rows = 700;
  expectTotals("sumRankings", {
    metric: "auc",
    groups: { rows: range(rows), starts: [0, rows], weights: [1] },
    predictions: floats(rows, () => random.pick([-0, 0, 1, random.real(-2, 2)])),
    labels: floats(rows, () => random.integer(0, 4)),
    cutoff: 1,
  }, sumRankings);
});
