import { describe, expect, test } from "vitest";
import { crossValidate, Dataset, train } from "../../../mod.ts";
import { digestOf, fit, MEMORISE } from "../../support/models.ts";
import { floats, range } from "../../support/random.ts";
import { sampleColumns } from "../../support/samples.ts";
import { sparseSample } from "../../support/sparse.ts";
import { onShardsAndWhole } from "./workers/shards.ts";

const METHODS = ["hist", "approx", "exact"];
const ROWS = 900;
const isKept = (row: number) => row >= 100 && row % 4 > 0;
const KEPT = range(ROWS).filter(isKept);

/** Only rows without weight have the first dates, one of the cities, and a gap in `smooth`. */
function columnsFor({ objective, tree_method }: { objective?: string; tree_method?: string }) {
  const columns = sampleColumns(ROWS, { objective, numeric: tree_method === "exact" });
  columns.w = columns.w.map((weight, row) => isKept(row) ? weight : 0);
  columns.smooth[0] = NaN;
  if (columns.city) [columns.city[0], columns.day[0]] = ["a ghost town", new Date(0)];
  return columns;
}

async function expectSameWithout(data: Dataset, params, kept = KEPT) {
  const warnings: string[] = [];
  const options = { rounds: 4, threads: 1, onWarning: (it) => void warnings.push(it) };
  const { booster } = await train(data, params, options);
  expect(warnings).toEqual([]);
  expect(digestOf(booster)).toBe(digestOf((await train(data.take(kept), params, options)).booster));
}

describe.each(METHODS)("with %s, rows of weight 0", (tree_method) => {
  test("do not place a cut", async () => {
    const columns = { a: [1, 3, 2], y: [10, 20, 0], w: [1, 1, 0] };
    const booster = await fit(columns, { ...MEMORISE, tree_method });
    // `exact` cuts midway between 1 and 3, and the others at 3.
    const expected = tree_method === "exact" ? [10, 20, 20] : [10, 10, 10];
    expect([...booster.predict([{ a: 1.75 }, { a: 2 }, { a: 2.5 }])]).toEqual(expected);
  });

  test.each([
    {},
    { objective: "binary:logistic", subsample: 0.6, gradient_bits: 8 },
    { objective: "multi:softprob", rate_drop: 0.5, max_bin: 16 },
    { objective: "reg:quantileerror", quantile_alpha: 0.3 },
    { objective: "survival:cox" },
  ])("change no byte of the model of %o", (given) => {
    const params = { ...given, tree_method };
    const data = Dataset.fromColumns(columnsFor(params), { label: "y", weight: "w" });
    return expectSameWithout(data, params);
  });

  test.each(["missing", "zero"] as const)("change nothing where absent is %s", (absent) => {
    const { csr, columns, signal, weight } = sparseSample(ROWS, NaN);
    const data = Dataset.fromCsr(csr, {
      columns,
      absent,
      label: signal,
      weight: weight.map((it, row) => isKept(row) ? it : 0),
    });
    return expectSameWithout(data, { tree_method, objective: "reg:pseudohubererror", max_bin: 32 });
  });

  test("are scored as predict scores them", async () => {
    const data = Dataset.fromColumns(columnsFor({ tree_method }), { label: "y", weight: "w" });
    let seen;
    const customMetrics = { note: (predictions) => (seen = predictions, 0) };
    const { booster } = await train(data, { tree_method }, {
      rounds: 3,
      evals: { data },
      customMetrics,
    });
    expect(seen).toEqual(booster.predict(data, { onWarning() {} }));
  });
});

test("queries of weight 0 change no byte of a ranking", () => {
  const { smooth, count } = sampleColumns(ROWS);
  const query = floats(ROWS, (row) => Math.floor(row / 10));
  const w = query.map((id) => id % 3);
  const data = Dataset.fromColumns({ smooth, y: count, query, w }, {
    label: "y",
    weight: "w",
    group: "query",
  });
  const params = { objective: "rank:ndcg", lambdarank_pair_method: "mean" };
  return expectSameWithout(data, params, range(ROWS).filter((row) => w[row] > 0));
});

test.each(["hist", "approx"])("workers with %s leave out rows of weight 0", async (tree_method) => {
  const params = { tree_method, objective: "binary:logistic", subsample: 0.7 };
  const [columns, roles] = [columnsFor(params), { label: "y", weight: "w" }];
  // The first shard has no weight at all, the second no rows, and the third no weight of 0.
  const { shards } = await onShardsAndWhole(columns, [101, 101, 104], params, {}, roles);
  const { booster } = await train(Dataset.fromColumns(columns, roles).take(KEPT), params, {
    rounds: 3,
  });
  expect(shards.map(({ model }) => model)).toEqual(new Array(4).fill(digestOf(booster)));
});

test("a custom objective still gets every row, in its place", async () => {
  const y = [10, 99, 20];
  const customObjective = (margins) => ({
    gradients: margins.map((margin, row) => margin - y[row]),
    hessians: [1, 1, 1],
  });
  const booster = await fit({ a: [1, 2, 3], y: [0, 0, 0], w: [1, 0, 1] }, MEMORISE, {
    customObjective,
  });
  expect([...booster.predict([{ a: 1 }, { a: 2 }, { a: 3 }])]).toEqual([10, 10, 20]);
});

test("the labels and features of rows of weight 0 do not move the scores of folds", async () => {
  const scoresOf = async (columns) => {
    const data = Dataset.fromColumns(columns, { label: "y", weight: "w" });
    return (await crossValidate(data, {}, { folds: 3, rounds: 3 })).scores;
  };
  const columns = columnsFor({ tree_method: "exact" });
  const moved = (values) => values.map((value, row) => isKept(row) ? value : value / 2 + 0.1);
  expect(await scoresOf({ ...columns, y: moved(columns.y), smooth: moved(columns.smooth) }))
    .toEqual(await scoresOf(columns));
});
