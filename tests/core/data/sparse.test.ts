import { describe, expect, test } from "vitest";
import { Booster, Dataset, train } from "../../../mod.ts";
import { expectClose } from "../../support/arrays.ts";
import { digestOf, MEMORISE } from "../../support/models.ts";
import { resultOf, shardOf } from "../../support/results.ts";
import { sparseSample } from "../../support/sparse.ts";
import { grownTrees, METHODS } from "../../support/trees.ts";
import { onRanks } from "../../support/world.ts";

const FILL = { missing: NaN, zero: 0 };

function bothForms(rows: number, absent: string, seed = 1) {
  const { csr, dense, columns, signal, weight } = sparseSample(rows, FILL[absent], seed);
  const options = { columns, label: signal.map((it) => +(it > 0)), weight };
  return {
    sparse: Dataset.fromCsr(csr, { ...options, absent }),
    unstated: Dataset.fromCsr(csr, options),
    dense: Dataset.fromMatrix(dense, options),
  };
}

const boost = async (data, params, rounds = 3) => (await train(data, params, { rounds })).booster;

describe.each(["missing", "zero"].flatMap((absent) => METHODS.map((it) => [absent, it])))(
  "where absent is %s, %s",
  (absent, tree_method) => {
    const base = { tree_method, objective: "binary:logistic", max_depth: 5 };
    const { sparse, dense } = bothForms(700, absent);
    const SETTINGS = [
      {},
      { max_bin: 8 },
      { subsample: 0.6, colsample_bynode: 0.7, monotone_constraints: [1, 0, 0, 1] },
    ];
    const grow = (data, settings) => boost(data, { ...base, ...settings }).then(grownTrees);

    test("divides the rows as it does the dense data, into the same leaves", async () => {
      // Dense data without missing values has no use for its default directions.
      const shape = ({ threshold: _, defaultLeft, ...rest }) =>
        absent === "zero" ? rest : { ...rest, defaultLeft };
      for (const settings of SETTINGS) {
        expect((await grow(sparse, settings)).map(shape)).toEqual(
          (await grow(dense, settings)).map(shape),
        );
      }
    });

    test("has the thresholds of the dense data", async () => {
      for (const settings of SETTINGS) {
        const [found, expected] = [await grow(sparse, settings), await grow(dense, settings)];
        expected.forEach(({ threshold }, i) =>
          expectClose(found[i].threshold, threshold, {}, `tree ${i}`)
        );
      }
    });

    test("gives a saved model that reads sparse rows as it was trained to", async () => {
      const booster = await Booster.load((await boost(sparse, base)).toBytes());
      const fresh = bothForms(200, absent, 2);
      const expected = booster.predict(fresh.dense);
      expect(booster.predict(fresh.sparse)).toEqual(expected);
      expect(booster.predict(fresh.unstated)).toEqual(expected);
    });

    test("gives one result for any threads, budgets and ranks", async () => {
      const params = { ...base, subsample: 0.7 };
      const expected = await resultOf({}, sparse, params);
      const budgets = { pageBytes: 500, batchBytes: 1, histogramBytes: 1 };
      expect(await resultOf(budgets, sparse, params)).toEqual(expected);
      const large = bothForms(20_000, absent).sparse;
      expect(await resultOf({ threads: 5 }, large, params)).toEqual(
        await resultOf({}, large, params),
      );
      if (tree_method === "exact") return;
      const results = await onRanks(
        3,
        (world) => resultOf({ world }, shardOf(sparse, [450, 0, 250], world.rank), params),
      );
      expect(results).toEqual([expected, expected, expected]);
    });

    test("tells a stored 0 from no entry only if that is missing", async () => {
      const csr = { indptr: [0, 1, 1, 2], indices: [0, 0], values: [0, 5] };
      const data = Dataset.fromCsr(csr, { columns: 1, label: [2, 4, 9], absent });
      const booster = await Booster.load(
        (await boost(data, { ...MEMORISE, tree_method }, 1)).toBytes(),
      );
      expect([...booster.predict(Dataset.fromCsr(csr, { columns: 1 }))])
        .toEqual(absent === "zero" ? [3, 3, 9] : [2, 4, 9]);
    });

    test("takes a matrix without entries", async () => {
      const csr = { indptr: [0, 0, 0], indices: [], values: [] };
      const data = Dataset.fromCsr(csr, { columns: 3, label: [1, 3], absent });
      expect([...(await boost(data, { tree_method })).predict(data)]).toEqual([2, 2]);
    });
  },
);

test("exact splits midway between -1 and 3 where no row is zero, as on dense data", async () => {
  const options = { columns: 1, label: [0, 4], absent: "zero" };
  const data = Dataset.fromCsr({ indptr: [0, 1, 2], indices: [0, 0], values: [-1, 3] }, options);
  const [tree] = grownTrees(await boost(data, { ...MEMORISE, tree_method: "exact" }, 1));
  expect(tree.threshold[0]).toBe(1);
});

test("absent is missing by default, and data that says zero overrules the model", async () => {
  const { sparse, unstated } = bothForms(300, "missing");
  const booster = await boost(unstated, {});
  expect(digestOf(booster)).toBe(digestOf(await boost(sparse, {})));
  const zeros = bothForms(300, "zero");
  expect(booster.predict(zeros.sparse)).toEqual(booster.predict(zeros.dense));
  expect(booster.predict(zeros.sparse)).not.toEqual(booster.predict(sparse));
});

test("entries may come in any order, and named columns are bound by name", async () => {
  const rows = [{ a: 1, b: 2 }, { a: 3, b: null }, { a: null, b: 4 }];
  const label = [1, 2, 6];
  const csr = { indptr: [0, 2, 3, 4], indices: [1, 0, 0, 1], values: [2, 1, 3, 4] };
  const booster = await boost(Dataset.fromCsr(csr, { columns: ["a", "b"], label }), MEMORISE, 1);
  const moved = Dataset.fromCsr({ ...csr, indices: [0, 2, 2, 0] }, {
    columns: ["b", "other", "a"],
  });
  expect([[...booster.predict(rows)], [...booster.predict(moved)]]).toEqual([label, label]);
});

test("the caller may reuse its arrays at once", async () => {
  const { csr, columns, signal: label } = sparseSample(100, NaN);
  const expected = digestOf(await boost(Dataset.fromCsr(csr, { columns, label }), {}));
  const data = Dataset.fromCsr(csr, { columns, label });
  for (const array of Object.values(csr)) array.fill(1);
  expect(digestOf(await boost(data, {}))).toBe(expected);
});
