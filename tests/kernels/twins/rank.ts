/** The twins of the kernels in zig/rank. A ranking is the labels of a group, the best score first. */
import { sum } from "../../support/arrays.ts";
import { range, times } from "../../support/random.ts";
import { precisionRecall } from "./curve.ts";
import { uniforms } from "./sample.ts";

const falling = (items: number[], values) => items.toSorted((a, b) => values[b] - values[a]);

function treesOf({ rows, starts, weights }): number[][] {
  return times(weights.length, (group) => [...rows.slice(starts[group], starts[group + 1])]);
}

function dcg(ranking: number[], exponential: boolean): number {
  return sum(ranking.map((y, rank) => (exponential ? 2 ** y - 1 : y) / Math.log2(rank + 2)));
}

function idealDcg(ranking: number[], exponential: boolean, cutoff: number): number {
  return dcg(ranking.toSorted((a, b) => b - a).slice(0, cutoff), exponential);
}

function sumOfPrecisions(ranking: number[]): number {
  let hits = 0;
  return sum(ranking.map((y, rank) => y * (hits += y) / (rank + 1)));
}

/** The `[value, weight]` terms to be summed. */
export function sumRankings(args): number[][] {
  const { metric, groups, predictions, labels, cutoff, exponentialGain, withoutRelevant } = args;
  return treesOf(groups).map((rows, group) => {
    const weight = groups.weights[group];
    const ranking = falling(rows, predictions).map((row) => labels[row]);
    const [top, relevant] = [ranking.slice(0, cutoff), sum(ranking)];
    if (metric === "precision") return [sum(top) / top.length, weight];
    if (metric === "map") {
      return [
        relevant ? sumOfPrecisions(top) / Math.min(relevant, cutoff) : withoutRelevant,
        weight,
      ];
    }
    if (metric === "ndcg") {
      // XGBoost adds the score of a group with nothing relevant without its weight.
      if (!relevant) return [withoutRelevant / weight, weight];
      return [dcg(top, exponentialGain) / idealDcg(ranking, exponentialGain, cutoff), weight];
    }
    if (metric === "aucpr") {
      const curve = rows.map((row) => ({
        score: predictions[row],
        right: labels[row],
        wrong: 1 - labels[row],
      }));
      return [precisionRecall(curve), 1];
    }
    const scores = falling(rows, labels).map((row) => predictions[row]);
    const wins = scores.flatMap((a, i) =>
      scores.slice(i + 1).map((b) => (Math.sign(a - b) + 1) / 2)
    );
    return [rows.length < 3 ? NaN : sum(wins) / wins.length, 1];
  }).filter(([value]) => !Number.isNaN(value));
}

/** Pairs of ranks. */
function choosePairs(
  { method, count, draw, firstRow },
  rows: number[],
  ranking: number[],
): number[][] {
  const ranks = range(rows.length);
  if (method === "topk") {
    return ranks.slice(0, count).flatMap((i) => ranks.slice(i + 1).map((j) => [i, j]))
      .filter(([i, j]) => ranking[i] !== ranking[j]);
  }
  const at = uniforms(draw);
  return ranks.flatMap((i) => {
    const others = falling(ranks, ranking).filter((j) => ranking[j] !== ranking[i]);
    const pick = (sample) => Math.floor(at((firstRow + rows[i]) * count + sample) * others.length);
    return times(others.length && count, (sample) => [i, others[pick(sample)]]);
  });
}

/** By swapping the two ranks and scoring again. As in XGBoost, only the ideal DCG is cut short. */
function changeOf({ metric, method, count, exponentialGain }, ranking: number[], i, j): number {
  if (metric === "pairwise") return 1;
  const swapped = ranking.with(i, ranking[j]).with(j, ranking[i]);
  if (metric === "map") {
    return Math.abs(sumOfPrecisions(swapped) - sumOfPrecisions(ranking)) / sum(ranking);
  }
  return Math.abs(dcg(swapped, exponentialGain) - dcg(ranking, exponentialGain)) /
    idealDcg(ranking, exponentialGain, method === "topk" ? count : Infinity);
}

export function rankGradients(args): void {
  const { groups, margins, labels, pairs } = args;
  treesOf(groups).forEach((members, group) => {
    const rows = falling(members, margins);
    const ranking = rows.map((row) => labels[row]);
    const byDistance = args.normalizeScores && margins[rows[0]] !== margins[rows.at(-1)];
    const [g, h] = times(2, () => rows.map(() => 0));
    let pull = 0;
    for (const pair of choosePairs(args, rows, ranking)) {
      const [better, worse] = falling(pair, ranking);
      const gap = margins[rows[better]] - margins[rows[worse]];
      const change = changeOf(args, ranking, better, worse) /
        (byDistance ? Math.abs(gap) + 0.01 : 1);
      const q = 1 / (1 + Math.exp(-gap));
      g[better] -= (1 - q) * change;
      g[worse] += (1 - q) * change;
      for (const rank of pair) h[rank] += 2 * q * (1 - q) * change;
      pull += 2 * (1 - q) * change;
    }
    const damping = args.method === "mean"
      ? 1 / args.count
      : pull > 0
      ? Math.log2(1 + pull) / pull
      : 1;
    const factor = groups.weights[group] * args.weightScale * (args.normalizeGroups ? damping : 1);
    rows.forEach((row, rank) => pairs.set([g[rank] * factor, h[rank] * factor], 2 * row));
  });
}
