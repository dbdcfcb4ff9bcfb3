/** What every tree method shares: the gain rule, and the form of a split search. */
import { type Args, kernels, NONE } from "../../ffi/kernels.ts";
import { scratchArray } from "../../ffi/memory.ts";
import { insert, wordsFor } from "../base/bit_set.ts";
import type { ResolvedParams } from "../params/params.ts";
import type { Constraints } from "./constraints.ts";
import type { Gradients } from "./gradients.ts";
import { newNode, type Node, type Split } from "./node.ts";
import type { FeatureSampler } from "./sampling/feature_sampler.ts";

/** The arguments of a search kernel; see zig/tree/search_nodes.zig. */
type Query = Pick<Args<"findSplits">, "nodes" | "found">;

/** How a tree method turns a kernel's threshold into that of a split. */
type Describe = (
  found: { index: number; feature: number; threshold: number; defaultLeft: boolean },
) => Pick<Split, "threshold" | "bin" | "defaultLeft" | "categories">;

/** XGBoost's least gain. Below it, a gain is rounding noise. */
const LEAST_GAIN = 1e-6;

/** The search rules of one tree. */
export class SplitRules {
  readonly rule: Args<"nodeWeights">["rule"];
  readonly #targets: number;

  constructor(
    readonly parameters: ResolvedParams,
    readonly gradients: Gradients,
    private readonly constraints: Constraints,
    readonly sampler: FeatureSampler,
  ) {
    const { lambda, alpha, min_child_weight: minChildWeight, max_delta_step: maxDeltaStep } =
      parameters;
    this.rule = { scale: gradients.scale, lambda, alpha, maxDeltaStep, minChildWeight };
    this.#targets = gradients.targets.length;
  }

  async root(): Promise<Node> {
    const root = newNode(0, await this.gradients.sums());
    root.bounds = this.constraints.bounds(this.#targets);
    this.#weigh([root]);
    return root;
  }

  /** Makes the splits of `parents`, and returns their children, numbered from `id`. */
  addChildren(parents: readonly Node[], id: number): Node[] {
    const children = parents.flatMap((parent) => {
      const { leftSums } = parent.split!;
      const rightSums = parent.sums.map((sum, i) => sum - leftSums[i]);
      return parent.children = [newNode(id++, leftSums, parent), newNode(id++, rightSums, parent)];
    });
    this.#weigh(children);
    for (const parent of parents) this.constraints.tighten(parent);
    return children;
  }

  /** Works out the weights, score and hessian of new nodes from their sums. */
  #weigh(nodes: readonly Node[]): void {
    const leaves = scratchArray(Float64Array, 3 * nodes.length * this.#targets);
    const { sums, bounds } = this.#pack(nodes);
    kernels().nodeWeights({ rule: this.rule, sums, bounds, leaves });
    let at = 0;
    for (const node of nodes) {
      const weights: number[] = [];
      for (let target = 0; target < this.#targets; target++) {
        weights.push(leaves[at++]);
        node.score += leaves[at++];
        node.hessian += leaves[at++];
      }
      node.weights = weights;
    }
  }

  query(nodes: readonly Node[]): Query {
    const { sums, bounds } = this.#pack(nodes);
    const { masks, maskOf } = this.#masks(nodes);
    return {
      nodes: {
        rule: this.rule,
        targets: this.#targets,
        totals: sums,
        bounds,
        directions: this.constraints.directions,
        masks,
        maskOf,
      },
      found: {
        splits: scratchArray(Float64Array, 4 * nodes.length),
        leftSums: scratchArray(BigInt64Array, sums.length),
      },
    };
  }

  /** Gives each node the split that a kernel has found for it, if that gains enough. */
  accept(nodes: readonly Node[], { found }: Query, gamma: number, describe: Describe): void {
    const { splits, leftSums } = found;
    nodes.forEach((node, index) => {
      const gain = splits[4 * index] - node.score;
      if (!(gain > LEAST_GAIN && gain >= gamma)) return;
      const feature = splits[4 * index + 1];
      const { threshold, bin, defaultLeft, categories } = describe({
        index,
        feature,
        threshold: splits[4 * index + 2],
        defaultLeft: splits[4 * index + 3] !== 0,
      });
      const left = node.sums.map((_, i) => leftSums[index * node.sums.length + i]);
      node.split = { feature, gain, threshold, bin, defaultLeft, categories, leftSums: left };
    });
  }

  #masks(nodes: readonly Node[]): { masks: Uint32Array; maskOf: Uint32Array } {
    const { constraints, sampler } = this;
    const lists = nodes.map((node) => constraints.interacting(sampler.of(node), node));
    if (lists.every(({ length }) => length === constraints.features)) {
      return { masks: NONE.u32, maskOf: NONE.u32 };
    }
    const numbers = new Map([...new Set(lists)].map((list, i) => [list, i]));
    const words = wordsFor(constraints.features);
    const masks = new Uint32Array(numbers.size * words);
    for (const [list, i] of numbers) {
      const mask = masks.subarray(i * words);
      for (const feature of list) insert(mask, feature);
    }
    return { masks, maskOf: Uint32Array.from(lists, (list) => numbers.get(list)!) };
  }

  #pack(nodes: readonly Node[]): { sums: BigInt64Array; bounds: Float64Array } {
    const size = 2 * this.#targets;
    const sums = scratchArray(BigInt64Array, nodes.length * size);
    const bounds = nodes[0]?.bounds.length ? scratchArray(Float64Array, sums.length) : NONE.f64;
    nodes.forEach((node, index) => {
      for (let i = 0; i < size; i++) sums[index * size + i] = node.sums[i];
      if (bounds.length > 0) bounds.set(node.bounds, index * size);
    });
    return { sums, bounds };
  }
}
