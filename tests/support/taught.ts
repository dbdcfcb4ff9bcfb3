/** Models that know each row of a small table by heart, so that a prediction shows how a cell was read. */
import { Booster, type Dataset, train } from "../../mod.ts";
import { documentOf, MEMORISE } from "./models.ts";
import type { Columns } from "./sources.ts";

export const QUIET = { onWarning: () => {} };

/** A column `x`, with the labels 0, 10, 20 and so on. */
export const tableOf = (
  x: Columns[0][1],
): Columns => [["x", x], ["y", x.map((_, row) => 10 * row)]];

/** The model has been saved and loaded, so it knows only what its file holds. */
export async function memorise(data: Dataset, options = {}): Promise<Booster> {
  const params = { ...MEMORISE, base_score: 0 };
  const { booster } = await train(data, params, { rounds: 1, threads: 1, ...QUIET, ...options });
  return Booster.load(booster.toBytes());
}

export const scores = (booster: Booster, data, options = {}): number[] =>
  Array.from(booster.predict(data, { threads: 1, ...QUIET, ...options }));

export const readingOf = (booster: Booster) =>
  JSON.parse(documentOf(booster).learner.attributes.copse ?? "{}").reading;

/** Options that gather the code of each warning in `codes`. */
export function listening() {
  const codes: string[] = [];
  return { codes, options: { onWarning: (_, { code }) => void codes.push(code) } };
}

export const failureOf = (action: () => unknown) =>
  Promise.resolve().then(action).then(() => undefined, (error) => error);
