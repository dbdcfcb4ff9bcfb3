import { test } from "vitest";
import { UsageError } from "../../../mod.ts";
import { expectFailure } from "../../support/failures.ts";
import { fit } from "../../support/models.ts";
import { resultOf } from "../../support/results.ts";
import { sampleColumns, sampleData } from "../../support/samples.ts";
import { onRanks } from "../../support/world.ts";

const EXACT = { tree_method: "exact" };
const HALF = { colsample_bytree: 0.5 };

test.each([
  [{ ...EXACT, grow_policy: "lossguide" }, /"exact".*grow_policy "lossguide"/],
  [{ ...EXACT, max_leaves: 8 }, /"exact".*max_leaves/],
  [{ ...EXACT, multi_strategy: "multi_output_tree" }, /"exact".*"multi_output_tree"/],
  [EXACT, /"exact".*categorical feature "city"/],
  [{ monotone_constraints: { city: 1 } }, /monotone_constraints.*"city" is categorical/],
  [{ monotone_constraints: { smoth: 1 } }, /monotone_constraints.*"smoth".*"smooth"/],
  [{ monotone_constraints: [2] }, /monotone_constraints.*\[-1, 1\]/],
  [{ monotone_constraints: new Array(9).fill(0) }, /monotone_constraints.*9 values.*8 features/],
  [{ interaction_constraints: [[0, 8]] }, /interaction_constraints.*no feature 8.*0 to 7/],
  [{ interaction_constraints: [[-1]] }, /interaction_constraints.*no feature -1/],
  [{ interaction_constraints: [["smooth", "y"]] }, /interaction_constraints.*no feature "y"/],
  [{ interaction_constraints: [0, 1] }, /interaction_constraints.*list of lists/],
  [{ feature_weights: { smooth: 2 } }, /feature_weights.*colsample_bytree/],
  [{ ...HALF, feature_weights: [1, 2] }, /feature_weights.*2 values.*8 features/],
  [{ ...HALF, feature_weights: new Array(8).fill(0) }, /feature_weights.*every weight is 0/],
  [{ ...HALF, feature_weights: { smooth: -1 } }, /feature_weights/],
  [{ subsample: 0 }, /subsample.*\(0, 1\]/],
  [{ booster: "gblinear" }, /booster.*gblinear/],
])(
  "%j is refused by name",
  (params, message) => expectFailure(() => fit(sampleColumns(50), params), UsageError, message),
);

test("exact on several ranks is refused by name", () =>
  expectFailure(
    () => onRanks(2, (world) => resultOf({ world }, sampleData(50, { numeric: true }), EXACT)),
    UsageError,
    /"exact" needs all rows in one process/,
  ));
