import { describe, expect, test } from "vitest";
import { modelOf } from "../../../core/api/booster.ts";
import { Booster, train } from "../../../mod.ts";
import { expectClose } from "../../support/arrays.ts";
import { digestOf, fit } from "../../support/models.ts";
import { SAMPLED, shapeFor } from "../../support/sampled.ts";
import { sampleColumns, sampleData } from "../../support/samples.ts";

const DROPOUT = Object.entries({
  "DART that skips rounds": { rate_drop: 0.5, skip_drop: 0.5, normalize_type: "forest" },
  "DART in exact forests": { rate_drop: 0.2, tree_method: "exact", num_parallel_tree: 2, gamma: 3 },
  "DART on vector leaves": {
    rate_drop: 0.3,
    objective: "multi:softprob",
    multi_strategy: "multi_output_tree",
  },
});

describe.each([...SAMPLED, ...DROPOUT])("with %s", (_, params) => {
  const shape = shapeFor(params);
  const evals = { data: sampleData(250, shape), valid: sampleData(150, { ...shape, seed: 2 }) };

  async function expectScores(booster: Booster, history): Promise<void> {
    for (const [name, set] of Object.entries(evals)) {
      const [[metric, score]] = Object.entries(await booster.evaluate(set));
      expect(history[name][metric][booster.rounds - 1], name).toBe(score);
    }
  }

  test("each round's scores are those of the saved model of that many rounds", async () => {
    const { history } = await train(evals.data, params, { rounds: 6, evals });
    for (const rounds of [1, 2, 4, 6]) {
      const { booster } = await train(evals.data, params, { rounds });
      await expectScores(await Booster.load(booster.toBytes()), history);
    }
  });

  test("early stopping returns the model as it was in its best round", async () => {
    const hasty = { ...params, eta: 1.5 };
    const { booster, history } = await train(evals.data, hasty, { evals, earlyStoppingRounds: 3 });
    const [scores] = Object.values(history.valid);
    const rounds = scores.indexOf(Math.min(...scores)) + 1;
    expect([booster.rounds, scores.length]).toEqual([rounds, rounds + 3]);
    await expectScores(booster, history);
    expect(digestOf(booster)).toBe(digestOf((await train(evals.data, hasty, { rounds })).booster));
  });
});

test.each([
  [{ normalize_type: "tree" }, [1 / 1.5 * 2 / 2.5, 1 / 1.5 * 2 / 2.5, 1 / 2.5]],
  [{ normalize_type: "forest" }, [1 / 1.5 / 1.5, 1 / 1.5 / 1.5, 1 / 1.5]],
  [{ skip_drop: 1 }, [1, 1, 1]],
])("dropping every tree with %j gives XGBoost's weights", async (params, expected) => {
  const booster = await fit(sampleColumns(50), { ...params, rate_drop: 1, eta: 0.5 }, {
    rounds: 3,
  });
  const weights = modelOf(booster).rounds.flat().map(({ weight }) => weight);
  // A weight is rounded to float32 in each of two rounds.
  expectClose(weights, expected, { relative: 2 ** -23 });
});
