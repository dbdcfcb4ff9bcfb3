import { expect, test } from "vitest";
import { layOut } from "../../../core/score/lay_out.ts";
import { ShapPlans } from "../../../core/score/shap_plans.ts";
import { anyTree } from "../../kernels/forests.ts";
import { sameBits } from "../../support/arrays.ts";
import { Random, times } from "../../support/random.ts";

test("plans beyond the budget are not kept, and are made again alike", () => {
  const random = new Random(1);
  const trees = times(
    6,
    (i) => ({ tree: anyTree(random, 4, { depth: 4 }), output: i % 3, weight: 1 }),
  );
  const [model, layout] = [{ rounds: [trees], outputs: 3 }, layOut(trees)];
  const all = [...new ShapPlans(model, layout).batches()];
  expect(all.map(({ output }) => output)).toEqual([0, 1, 2]);

  const some = new ShapPlans(model, layout, all[0].plans.byteLength);
  const [once, again] = [[...some.batches()], [...some.batches()]];
  expect(once.map(({ plans }, i) => plans === again[i].plans)).toEqual([true, false, false]);
  expect(again.map(({ plans }, i) => sameBits(plans, all[i].plans))).toEqual([true, true, true]);
});
