/** The twin of `findSplits`. A sum is a list: the gradient and the hessian of each target. */
import { sum } from "../../support/arrays.ts";
import { range, times } from "../../support/random.ts";
import { leafOf } from "./gain.ts";
import { hasBit, records } from "./layouts.ts";

const plus = (a, b) => a.map((value, i) => value + b[i]);
const minus = (a, b) => a.map((value, i) => value - b[i]);
const isEmpty = (sums) => sums.every((value) => value === 0n);

/** Every allowed split of a node, in the order in which they win ties. */
export function allowedSplits(args, node: number) {
  const { rule, targets, totals, bounds, directions, masks, maskOf } = args.nodes;
  const features = args.categorical.length;
  const ofNode = (all) => Array.from(all.subarray(2 * node * targets, 2 * (node + 1) * targets));
  const total = ofNode(totals);
  const limits = records(ofNode(bounds), 2);
  const weigh = (sums, within = []) =>
    times(targets, (i) => leafOf(rule, [sums[2 * i], sums[2 * i + 1]], within[i]));
  const heavyEnough = (leaves) => {
    const hessian = sum(leaves.map((it) => it.hessian));
    return hessian > 0 && hessian >= rule.minChildWeight * targets;
  };
  const axis = weigh(total).map(({ weight }) => targets === 1 ? 1 : weight);
  const rank = (sums) => Math.fround(sum(weigh(sums).map(({ weight }, i) => weight * axis[i])));

  const mask = masks.subarray(maskOf[node] * Math.ceil(features / 32));
  return range(features).filter((it) => masks.length === 0 || hasBit(mask, it)).flatMap(
    (feature) => {
      const { bins, missing } = binsOf(args, node, feature, total);
      const categorical = args.categorical[feature] !== 0;
      const direction = categorical ? 0 : directions[feature] ?? 0;
      const splits = categorical
        ? categorySplits(args, bins, missing, total, rank)
        : thresholdSplits(bins, missing);
      return splits.flatMap((split) => {
        const right = minus(total, split.left);
        const [l, r] = [weigh(split.left, limits), weigh(right, limits)];
        const misordered = l.some(({ weight }, i) => direction * (weight - r[i].weight) > 0);
        if (misordered || !heavyEnough(l) || !heavyEnough(r)) return [];
        return [{ ...split, feature, right, score: sum([...l, ...r].map(({ score }) => score)) }];
      });
    },
  );
}

function binsOf({ nodes: { targets }, pool, histograms, offsets, zeroBins }, node, feature, total) {
  const bins = times(
    offsets[feature + 1] - offsets[feature] - 1,
    (bin) =>
      times(2 * targets, (i) => {
        const histogram = histograms[node] * targets + Math.floor(i / 2);
        return pool[2 * (histogram * offsets.at(-1) + offsets[feature] + bin) + i % 2];
      }),
  );
  const rest = bins.reduce(minus, total);
  if (zeroBins.length === 0 || bins.length === 0) return { bins, missing: rest };
  bins[zeroBins[feature]] = plus(bins[zeroBins[feature]], rest);
  return { bins, missing: minus(rest, rest) };
}

/** The sums of the first 0, 1, 2 and so on of `items`. */
function prefixes(items, like) {
  const all = [minus(like, like)];
  for (const item of items) all.push(plus(all.at(-1), item));
  return all;
}

/** Upwards with missing values on the right; then, if there are any, downwards with them left. */
function thresholdSplits(bins, missing) {
  const below = prefixes(bins, missing);
  const occupied = range(bins.length).filter((bin) => !isEmpty(bins[bin]));
  const upwards = occupied.map((bin) => ({
    threshold: bin === occupied.at(-1) ? bins.length : bin + 1,
    defaultLeft: 0,
    left: below[bin + 1],
  }));
  const downwards = occupied.toReversed().map((bin) => ({
    threshold: bin === occupied[0] ? 0 : bin,
    defaultLeft: 1,
    left: plus(below[bin], missing),
  }));
  return isEmpty(missing) ? upwards : [...upwards, ...downwards];
}

/** `set` goes right. */
function categorySplits({ maxCatToOnehot, maxCatThreshold }, bins, missing, total, rank) {
  const split = (set, defaultLeft) => {
    const left = set.map((code) => bins[code]).reduce(minus, total);
    return { threshold: 0, set, defaultLeft, left: defaultLeft ? left : minus(left, missing) };
  };
  const codes = range(bins.length);
  if (bins.length < maxCatToOnehot) return codes.flatMap((it) => [split([it], 1), split([it], 0)]);
  const ranks = bins.map(rank);
  const sorted = codes.sort((a, b) => ranks[a] - ranks[b]);
  const sizes = range(Math.min(maxCatThreshold, bins.length)).slice(1);
  return [
    ...sizes.map((size) => split(sorted.slice(0, size), 1)),
    ...sizes.map((size) => split(sorted.slice(0, -size), 0)),
  ];
}
