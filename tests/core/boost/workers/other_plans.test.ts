import { expect, test } from "vitest";
import { Booster, train } from "../../../../mod.ts";
import { digestOf } from "../../../support/models.ts";
import { shardOf } from "../../../support/results.ts";
import { sampleData } from "../../../support/samples.ts";
import { onRanks } from "../../../support/world.ts";

const data = sampleData(90, { numeric: true });
const modelOf = async (eta: number) => (await train(data, { eta }, { rounds: 1 })).booster;
const [one, another] = [await modelOf(0.1), await modelOf(0.2)];
const customObjective = (margins) => ({ gradients: margins, hessians: margins.map(() => 1) });
const watching = { evals: { a: data, b: data }, earlyStoppingRounds: 1 };

/** The last of three ranks has other options than the rest. */
function outcomes(ofMost, ofLast) {
  return onRanks(3, (communicator) => {
    const options = {
      rounds: 3,
      threads: 1,
      communicator,
      ...communicator.rank < 2 ? ofMost : ofLast,
    };
    return train(shardOf(data, [30, 30, 30], communicator.rank), {}, options)
      .then(({ booster }) => digestOf(booster), ({ code, message }) => `${code}: ${message}`);
  });
}

test.each([
  ["learningRates: 0.2 and 0.1 for round 2", { learningRates: [0.3, 0.3, 0.2] }, {
    learningRates: [0.3, 0.3, 0.1],
  }],
  ["learningRates: 1 and 0.5 for round 1", { learningRates: () => 1 }, {
    learningRates: (it) => 1 / (it + 1),
  }],
  ["learningRates", {}, { learningRates: () => 0.1 }],
  ["models in continueFrom", { continueFrom: one }, { continueFrom: another }],
  ["models in continueFrom", { continueFrom: one }, {}],
  ["customObjective", {}, { customObjective }],
  ["early stopping", watching, { ...watching, earlyStoppingSet: "a" }],
])("every rank refuses different %s", async (what, ofMost, ofLast) => {
  expect(await outcomes(ofMost, ofLast)).toEqual(
    new Array(3).fill(`workers_disagree: Rank 0 and rank 2 have different ${what}.`),
  );
});

test("the same rates and the same model are accepted in any form", async () => {
  const ofMost = { continueFrom: one, learningRates: [0.5, 0.5, 0.5, 0.5] };
  const ofLast = { continueFrom: await Booster.load(one.toBytes()), learningRates: () => 0.5 };
  const { booster } = await train(data, {}, { rounds: 3, ...ofMost });
  expect(await outcomes(ofMost, ofLast)).toEqual(new Array(3).fill(digestOf(booster)));
});
