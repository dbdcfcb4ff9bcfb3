/**
 * Compares trees node for node. XGBoost grows each from the margins of Copse's earlier trees, so a
 * tie hides only the nodes below it, not all later trees.
 */
import { expect } from "vitest";
import { train } from "../../../mod.ts";
import { trainCopse } from "./compare.ts";
import { type GrownNode, rootOf, sizeOf } from "./grown_tree.ts";
import { type Params, xgboost } from "./oracle.ts";
import { type Bounds, Referee } from "./referee.ts";
import { type Sample, toDataset } from "./sample.ts";

/** XGBoost works out scores in float32, and cannot tell two apart within a few roundings. */
const TIE = 4 * 2 ** -23;
/** XGBoost makes no split that gains less. */
const LEAST_GAIN = 1e-6;
const TOLERANCE = 1e-5;

class Tally {
  /** Nodes that are alike in every field. */
  same = 0;
  /** Splits on presence of the same feature. */
  presence = 0;
  /** Other splits that divide the rows in the same way, and so gain the same. */
  equivalent = 0;
  /** Splits that divide the rows in different ways for the same gain. */
  ties = 0;
  /** XGBoost's nodes below those, which cannot be compared. */
  hidden = 0;
  faults: string[] = [];
}

export async function expectSameTrees(data: Sample, params: Params, rounds: number) {
  const dataset = toDataset(data);
  const margins = [];
  for (let round = 0; round < rounds; round++) {
    const { booster } = await train(dataset, params, { rounds: round, threads: 1 });
    margins.push(booster.predict(dataset, { output: "margin", threads: 1 }));
  }
  const { model } = await trainCopse(data, params, rounds);
  const tally = new Tally();
  for (const [round, pair] of (await xgboost().regrow(model, data, params, margins)).entries()) {
    const [ours, theirs] = [pair.copse, pair.xgboost].map((it) => rootOf(it, data.targets ?? 1));
    const walk = new Walk(new Referee(data, params, margins[round]), tally, round);
    walk.compare(ours, theirs, [-Infinity, Infinity]);
  }

  const { faults, ...counts } = tally;
  const figures = JSON.stringify(counts);
  console.log(figures);
  expect(faults.slice(0, 5), `${faults.length} faults; ${figures}`).toEqual([]);
  const nodes = Object.values(counts).reduce((sum, count) => sum + count);
  expect(nodes, figures).toBeGreaterThan(10 * rounds);
  expect((counts.same + counts.presence) / nodes, figures).toBeGreaterThan(0.98);
}

class Walk {
  constructor(
    private readonly referee: Referee,
    private readonly tally: Tally,
    private readonly round: number,
  ) {}

  /** The two nodes hold the same rows. */
  compare(ours: GrownNode, theirs: GrownNode, bounds: Bounds): void {
    const { referee, tally } = this;
    const check = (holds: boolean, what: string) => {
      if (holds) return;
      tally.faults.push(`tree ${this.round}, ${what}: ${show(ours)} against ${show(theirs)}`);
    };
    check(near(ours.cover, theirs.cover), "cover");
    if (ours.values && theirs.values) {
      check(ours.values.every((value, i) => near(value, theirs.values![i])), "leaf value");
      tally.same++;
      return;
    }

    const score = referee.scoreAfter(theirs, bounds);
    const twins = ours.children?.map((child) => theirs.children?.find((it) => sameRows(it, child)));
    if (!twins?.[0] || !twins[1]) {
      const slack = TIE * Math.abs(score) + (ours.values || theirs.values ? LEAST_GAIN : 0);
      const lead = referee.scoreAfter(ours, bounds) - score;
      check(Math.abs(lead) <= slack, `no tie, as the scores differ by ${lead} in ${score}`);
      tally.ties++;
      tally.hidden += sizeOf(theirs) - 1;
      return;
    }

    check(Math.abs(ours.gain - theirs.gain) <= TOLERANCE * Math.max(Math.abs(score), 1), "gain");
    const [a, b] = [ours.branch!, theirs.branch!];
    // Where absent means zero, XGBoost has seen no missing value, and the default is zero's way.
    const defaultLeft = referee.data.absent === "zero" ? 0 < Number(b.threshold) : b.defaultLeft;
    if (a.feature !== b.feature || a.defaultLeft !== defaultLeft) tally.equivalent++;
    else if (a.threshold === b.threshold) tally.same++;
    else if (a.threshold === Infinity || a.threshold === -Infinity) tally.presence++;
    else check(false, "threshold");
    const below = referee.childBounds(ours, bounds);
    ours.children!.forEach((child, i) => this.compare(child, twins[i]!, below[i]));
  }
}

/** Values near 0 are differences of larger sums, so their error is not relative to them. */
function near(a: number, b: number): boolean {
  return Math.abs(a - b) <= TOLERANCE * Math.max(Math.abs(b), 0.01);
}

function sameRows(a: GrownNode, b: GrownNode): boolean {
  return a.rows.length === b.rows.length && a.rows.every((row, i) => row === b.rows[i]);
}

function show({ id, rows, cover, gain, values, branch, children }: GrownNode): string {
  const split = children &&
    `gain ${gain}, ${Object.values(branch!).join(" ")}, ${children[0].rows.length} left`;
  return `node ${id} (${rows.length} rows, cover ${cover}, ${split ?? values})`;
}
