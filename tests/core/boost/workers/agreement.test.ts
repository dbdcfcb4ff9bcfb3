import { describe, expect, test } from "vitest";
import { DataError, Dataset, train, UsageError } from "../../../../mod.ts";
import { expectFailure } from "../../../support/failures.ts";
import { digestOf } from "../../../support/models.ts";
import { range, times } from "../../../support/random.ts";
import { sampleColumns } from "../../../support/samples.ts";
import { onRanks } from "../../../support/world.ts";
import { onShardsAndWhole } from "./shards.ts";

async function expectWhole(...args: Parameters<typeof onShardsAndWhole>) {
  const { shards, whole } = await onShardsAndWhole(...args);
  expect(shards).toEqual(shards.map(() => whole));
}

describe("shards give the model and the scores of a single process", () => {
  const columns = sampleColumns(600);
  const roles = { label: "y", weight: "w" };

  test.each([[[300]], [[100, 100]], [[0, 599]], [[1, 2, 50, 50, 51, 300, 600]]])(
    "ending at %j",
    (ends) =>
      expectWhole(columns, ends, { subsample: 0.7, colsample_bynode: 0.7, max_bin: 32 }, {}, roles),
  );

  test.each([
    { tree_method: "approx" },
    { tree_method: "approx", objective: "reg:pseudohubererror" },
    { objective: "reg:quantileerror", quantile_alpha: [0.2, 0.8] },
    { grow_policy: "lossguide", max_leaves: 5, rate_drop: 0.5 },
    { subsample: 0.5, sampling_method: "gradient_based" },
  ])("with %o", (params) => expectWhole(columns, [200, 200], params, {}, roles));

  test("with early stopping", () =>
    expectWhole(columns, [9], { eta: 3 }, { rounds: 20, earlyStoppingRounds: 2 }, roles));

  test("when a NaN, a category, a date or a class is in one shard only", () =>
    expectWhole(
      {
        x: [1, 2, 3, NaN, 5, 6],
        city: ["b", "b", null, null, "a", "c"],
        day: [null, null, new Date(0), new Date(1e11), null, new Date(3e11)],
        y: ["cat", "cat", "dog", "cat", "ant", "dog"],
      },
      [2, 4],
      { objective: "multi:softprob", min_child_weight: 0 },
    ));

  test.each([[[3, 3, 5, 5, 4, 4], "multi:softprob"], [[-1, -1, -1, 1, 1, 1], "binary:logistic"], [[
    true,
    true,
    false,
    true,
    false,
    false,
  ], "binary:logistic"]])(
    "when the labels %j are sorted over the shards",
    (y, objective) => expectWhole({ x: range(6), y }, [2, 2], { objective, min_child_weight: 0 }),
  );

  test("for a ranking", () =>
    expectWhole(
      {
        x: columns.smooth,
        y: columns.count.map((it) => it % 4),
        query: times(600, (row) => `q${Math.floor(row / 20)}`),
      },
      [100, 100, 440],
      { objective: "rank:ndcg", lambdarank_pair_method: "mean" },
      {},
      { label: "y", group: "query" },
    ));

  test("for sparse shards of different widths", async () => {
    const csr = (rows) => ({
      indptr: range(rows.length + 1),
      indices: rows,
      values: rows.map((it) => it - 2.5),
    });
    const data = (rows) =>
      Dataset.fromCsr(csr(rows), {
        columns: Math.max(0, ...rows) + 1,
        label: rows,
        absent: "zero",
      });
    const parts = [[0, 1, 1], [], [4, 2, 4]];
    const digest = async (rows, communicator?) =>
      digestOf((await train(data(rows), {}, { rounds: 2, communicator })).booster);
    const whole = await digest(parts.flat());
    expect(await onRanks(3, (world) => digest(parts[world.rank], world))).toEqual([
      whole,
      whole,
      whole,
    ]);
  });
});

test("AUC is that of all rows, not the mean over the shards", async () => {
  const columns = { x: [0, 0, 0, 0], margin: [0.1, 0.2, 0.8, 0.9], y: [0, 1, 0, 1] };
  const params = { objective: "binary:logitraw", eta: 0, eval_metric: "auc" };
  const { shards } = await onShardsAndWhole(columns, [2], params, { rounds: 1 }, {
    label: "y",
    baseMargin: "margin",
  });
  expect(shards.map(({ history }) => history.own.auc)).toEqual([[0.75], [0.75]]);
});

test("a callback on one rank stops all", async () => {
  const rounds = await onRanks(2, async (communicator) => {
    const callbacks = [({ round }) => communicator.rank === 1 && round === 2 ? "stop" : undefined];
    return (await train(Dataset.fromColumns({ x: [1], y: [1] }, { label: "y" }), {}, {
      callbacks,
      communicator,
    })).booster.rounds;
  });
  expect(rounds).toEqual([3, 3]);
});

describe("what cannot be shared is refused by name", () => {
  const plain = { x: [1, 2], y: [0, 1] };
  const refused = (type, message, shards, params = [{}, {}], roles = {}) => () =>
    expectFailure(
      () =>
        onRanks(2, (communicator) =>
          train(
            Dataset.fromColumns(shards[communicator.rank], { label: "y", ...roles }),
            params[communicator.rank] ?? params[0],
            { communicator },
          )),
      type,
      message,
    );
  test(
    "exact",
    refused(UsageError, '"exact" needs all rows', [plain, plain], [{ tree_method: "exact" }]),
  );
  test(
    "Cox",
    refused(UsageError, "survival:cox needs all rows", [plain, plain], [{
      objective: "survival:cox",
    }]),
  );
  test(
    "one query",
    refused(UsageError, "has no groups", [plain, plain], [{ eval_metric: "ndcg" }]),
  );
  test(
    "other parameters",
    refused(UsageError, "Rank 0 and rank 1 have different parameters", [plain, plain], [
      { eta: 1 },
      {},
    ]),
  );
  test(
    "another kind",
    refused(DataError, '"x" holds numbers on rank 0, but text on rank 1', [plain, {
      ...plain,
      x: ["a", "b"],
    }]),
  );
  test(
    "an absent column",
    refused(DataError, 'rank 0 lacks the column "z"', [plain, { ...plain, z: [1, 2] }]),
  );
  test(
    "a group on two ranks",
    refused(
      DataError,
      'group "b" has rows on rank',
      [{ ...plain, q: ["a", "b"] }, { ...plain, q: ["b", "c"] }],
      [{ objective: "rank:map" }],
      { group: "q" },
    ),
  );
});
