import { expect, test } from "vitest";
import { Booster, Dataset, train } from "../../../mod.ts";
import { MEMORISE, treesOf } from "../../support/models.ts";
import { Random } from "../../support/random.ts";
import { rowsOf, SOURCES } from "../../support/sources.ts";
import { MARKER, randomHabits, randomTable, respell } from "./spellings.ts";

const QUIET = { onWarning: () => {} };
const PARAMS = { ...MEMORISE, eta: 0.5, colsample_bytree: 0.3 };

const trained = async (data: Dataset): Promise<Booster> =>
  (await train(data, PARAMS, { rounds: 14, threads: 1, ...QUIET })).booster;

test.each([2, 3])(
  "table %i gives one model and one prediction, however it is written",
  async (seed) => {
    const random = new Random(seed);
    const [table, habits] = [randomTable(random, 24), randomHabits(random)];
    const reference = await trained(Dataset.fromRows(rowsOf(table), { label: "y" }));
    const expected = reference.predict(rowsOf(table));
    expect(reference.importance().length).toBeGreaterThan(5);

    const written = Object.entries(SOURCES).map(([name, read]) => {
      const columns = name === "ARFF" ? table : respell(table, random, habits);
      return { name, columns, read: (options) => read(columns, { ...QUIET, ...options }) };
    });
    // Among dates and percentages, a marker in text is a stray unless it is named.
    const unaided = await Promise.all(written.map(({ columns, read }) =>
      read({
        missing: columns.some(([name, cells]) =>
            (name === "day" || name === "share") && cells.includes(`${MARKER}`)
          )
          ? [`${MARKER}`]
          : undefined,
      })
    ));
    for (const { name, columns, read } of written) {
      const fresh = await trained(await read({ label: "y", missing: [`${MARKER}`] }));
      const booster = await Booster.load(fresh.toBytes());
      expect(treesOf(booster), name).toEqual(treesOf(reference));
      const predict = (data) => booster.predict(data, { threads: 1, ...QUIET });
      for (const [i, other] of written.entries()) {
        const pair = `${name}, then ${other.name}`;
        expect(predict(await other.read({ like: booster })), pair).toEqual(expected);
        expect(predict(unaided[i]), `${pair} read without the model`).toEqual(expected);
      }
      for (const rows of [rowsOf(columns), rowsOf(table)]) {
        expect(predict(rows), name).toEqual(expected);
        expect(Float32Array.from(rows, (row) => predict([row])[0]), name).toEqual(expected);
      }
    }
  },
);
