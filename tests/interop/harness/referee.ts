/** Gains from the rows themselves, in doubles, so that neither library vouches for its own tie. */
import type { GrownNode } from "./grown_tree.ts";
import type { Params } from "./oracle.ts";
import type { Sample } from "./sample.ts";

/** The least and the greatest weight that monotone constraints leave to a node. */
export type Bounds = readonly [number, number];

const clamp = (value: number, low: number, high: number) => Math.min(Math.max(value, low), high);

/** For squared error and the logistic loss. */
export class Referee {
  readonly #gradients: Float64Array;
  readonly #hessians: Float64Array;

  constructor(readonly data: Sample, readonly params: Params, margins: Float32Array) {
    const logistic = params.objective === "binary:logistic";
    const outputs = Float64Array.from(margins, (m) => logistic ? 1 / (1 + Math.exp(-m)) : m);
    const weight = (i: number) => data.weight?.[Math.floor(i / (data.targets ?? 1))] ?? 1;
    this.#gradients = outputs.map((p, i) => (p - data.label[i]) * weight(i));
    this.#hessians = outputs.map((p, i) => (logistic ? p * (1 - p) : 1) * weight(i));
  }

  /** The score of a node as a leaf. */
  score(node: GrownNode, bounds: Bounds): number {
    let score = 0;
    for (let target = 0; target < (this.data.targets ?? 1); target++) {
      score += this.#leaf(node, bounds, target).score;
    }
    return score;
  }

  /** The score of its children, or its own if it has none. */
  scoreAfter(node: GrownNode, bounds: Bounds): number {
    return (node.children ?? [node]).reduce((sum, it) => sum + this.score(it, bounds), 0);
  }

  childBounds({ branch, children }: GrownNode, bounds: Bounds): [Bounds, Bounds] {
    const directions = this.params.monotone_constraints as Record<string, number> | undefined;
    const direction = directions?.[Object.keys(this.data.features)[branch!.feature]];
    if (!direction) return [bounds, bounds];
    const [left, right] = children!.map((child) => this.#leaf(child, bounds, 0).weight);
    const middle = (left + right) / 2;
    const [low, high]: Bounds[] = [[bounds[0], middle], [middle, bounds[1]]];
    return direction > 0 ? [low, high] : [high, low];
  }

  #leaf({ rows }: GrownNode, bounds: Bounds, target: number) {
    const { lambda = 1, alpha = 0, max_delta_step } = this.params as Record<string, number>;
    const { targets = 1 } = this.data;
    const sum = (of: Float64Array) =>
      rows.reduce((sum, row) => sum + of[row * targets + target], 0);
    const [g, curvature] = [sum(this.#gradients), sum(this.#hessians) + lambda];
    const step = max_delta_step || Infinity;
    const weight = clamp(clamp((clamp(g, -alpha, alpha) - g) / curvature, -step, step), ...bounds);
    const score = -(2 * g * weight + curvature * weight ** 2 + 2 * alpha * Math.abs(weight));
    return { weight, score };
  }
}
