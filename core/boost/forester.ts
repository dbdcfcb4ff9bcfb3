import type { Member } from "../model/model.ts";
import { Constraints } from "../tree/constraints.ts";
import { FeatureSampler } from "../tree/feature_sampler.ts";
import { GradientRounder } from "../tree/gradient_rounder.ts";
import { measureGradients } from "../tree/gradients.ts";
import { growTree } from "../tree/grow.ts";
import { type Ground, METHODS, type MethodSource } from "../tree/methods.ts";
import { RowSampler } from "../tree/row_sampler.ts";
import { Search } from "../tree/search.ts";

/** Grows the trees of one round: `num_parallel_tree` for each output, or for all outputs at once. */
export class Forester {
  readonly #constraints: Constraints;
  readonly #rows: RowSampler;
  readonly #rounder: GradientRounder;
  #methodFor!: MethodSource;

  private constructor(private readonly ground: Ground, private readonly outputs: number) {
    const { parameters, schema, shard, context } = ground;
    this.#constraints = new Constraints(parameters, schema);
    this.#rows = new RowSampler(parameters, shard, context);
    this.#rounder = new GradientRounder(parameters, shard, context);
  }

  static async start(ground: Ground, outputs: number): Promise<Forester> {
    const forester = new Forester(ground, outputs);
    forester.#methodFor = await METHODS[ground.parameters.tree_method](ground);
    return forester;
  }

  /** `allPairs` has all rows of each output in turn. The trees' values are added to `margins`. */
  async grow(
    round: number,
    eta: number,
    allPairs: Float32Array,
    margins: Float32Array,
  ): Promise<Member[]> {
    const { outputs, ground: { parameters, targets, shard, context } } = this;
    const copies = parameters.num_parallel_tree;
    const members: Member[] = [];
    for (let output = 0; output < outputs; output += targets) {
      const pairs = allPairs.subarray(2 * output * shard.rows, 2 * (output + targets) * shard.rows);
      const method = await this.#methodFor(pairs);
      for (let copy = 0; copy < copies; copy++) {
        const id = { round, tree: members.length };
        const sample = await this.#rows.sample(pairs, id);
        const rounded = await this.#rounder.round(sample, id);
        const gradients = await measureGradients(rounded, targets, shard, context);
        const features = new FeatureSampler(parameters, this.#constraints, id);
        const search = new Search(parameters, gradients, this.#constraints, features);
        const into = { margins, outputs, firstOutput: output };
        members.push({
          tree: await growTree(method, search, eta / copies, into),
          output,
          weight: 1,
        });
      }
    }
    return members;
  }
}
