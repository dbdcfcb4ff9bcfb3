import { describe, expect, test } from "vitest";
import { Booster, Dataset, train } from "../../../mod.ts";
import { MEMORISE } from "../../support/models.ts";
import { range } from "../../support/random.ts";
import { grownTrees, METHODS } from "../../support/trees.ts";

const FORMS = {
  dense: (x, label) => Dataset.fromMatrix(x, { columns: 1, label }),
  sparse: (x, label) =>
    Dataset.fromCsr({ indptr: range(x.length + 1), indices: x.map(() => 0), values: x }, {
      columns: 1,
      label,
    }),
};

describe.each(METHODS.flatMap((it) => Object.keys(FORMS).map((form) => [it, form])))(
  "%s on %s data",
  (tree_method, form) => {
    /** The second round adds nothing only if training has sent each row where scoring does. */
    async function memorise(x: number[], y: number[]) {
      const trained = await train(FORMS[form](x, y), { ...MEMORISE, tree_method, base_score: 0 }, {
        rounds: 2,
      });
      const booster = await Booster.load(trained.booster.toBytes());
      const thresholds = grownTrees(booster).flatMap(({ threshold }) => [...threshold]);
      return { thresholds, predict: (values) => [...booster.predict(FORMS[form](values))] };
    }

    test.each([
      [[Infinity, -Infinity]],
      [[-Infinity, -1, 1, Infinity]],
      [[-1e39, -3e38, 0, 3e38, 1e39]],
      [[-1e-45, 0, 1e-45, 1, 1 + 2 ** -23]],
    ])("tells %s apart with finite thresholds", async (x) => {
      const y = range(x.length);
      const { predict, thresholds } = await memorise(x, y);
      expect(predict(x)).toEqual(y);
      expect(thresholds.filter((it) => !Number.isFinite(it))).toEqual([]);
    });

    test("scores an unseen infinity as the nearest extreme", async () => {
      const { predict } = await memorise([-1, 0, 1, NaN], [1, 2, 3, 9]);
      expect(predict([-Infinity, -1e39, 1e39, Infinity, NaN])).toEqual([1, 1, 3, 3, 9]);
    });

    test.each([[[1, 1]], [[1, 2]], [[-Infinity, Infinity]], [[Infinity, Infinity]], [[
      -Infinity,
      -Infinity,
    ]]])(
      "sends every present value one way after a split on the presence of %s",
      async (present) => {
        const { predict } = await memorise([...present, NaN, NaN], [0, 0, 1, 1]);
        expect(predict([500, -500, 0, Infinity, -Infinity, NaN])).toEqual([0, 0, 0, 0, 0, 1]);
      },
    );
  },
);
