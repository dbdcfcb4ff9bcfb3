import { trainCopse } from "./compare.ts";
import { type Params, xgboost } from "./oracle.ts";
import { type Sample, split } from "./sample.ts";

/** Between two sound libraries, the losses of one split differ by up to 3% through chance alone. */
const WANTED_ERROR = 0.003;
/** How far from 1 a ratio may be. */
export const MOST_DIFFERENCE = 0.01;
const FEWEST_SPLITS = 6;
const MOST_SPLITS = 80;

/**
 * Copse's mean held-out loss over XGBoost's, with a new split and seed for each pair of models.
 * Pairs are added until the standard error is small, and the ratio is two of them from the bound,
 * on either side: a few splits that happen to agree neither pass nor fail a test.
 */
export async function lossRatio(sample: Sample, params: Params, rounds: number, metric: string) {
  const ratios: number[] = [];
  for (let seed = 0; seed < MOST_SPLITS && !isSure(ratios); seed++) {
    const { training, heldOut } = split(sample, seed);
    const loss = async (model: string) =>
      (await xgboost().evaluate(model, heldOut, [metric]))[metric];
    const seeded = { ...params, seed };
    const [theirs, ours] = await Promise.all([
      xgboost().train(training, seeded, rounds),
      trainCopse(training, seeded, rounds),
    ]);
    ratios.push(await loss(ours.model) / await loss(theirs));
  }
  return { ratio: mean(ratios), error: standardError(ratios), splits: ratios.length };
}

function isSure(ratios: number[]): boolean {
  if (ratios.length < FEWEST_SPLITS) return false;
  const fromBound = Math.abs(Math.abs(mean(ratios) - 1) - MOST_DIFFERENCE);
  return standardError(ratios) <= Math.min(WANTED_ERROR, fromBound / 2);
}

function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value) / values.length;
}

function standardError(values: number[]): number {
  const centre = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}
