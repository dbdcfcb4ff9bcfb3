import type { WeightedTree } from "../model/model.ts";
import { Constraints } from "../tree/constraints.ts";
import { type Gradients, measureGradients } from "../tree/gradients.ts";
import { type GrowerSource, METHODS, type TrainingData } from "../tree/methods.ts";
import { FeatureSampler } from "../tree/sampling/feature_sampler.ts";
import { GradientRounder } from "../tree/sampling/gradient_rounder.ts";
import { RowSampler } from "../tree/sampling/row_sampler.ts";
import { SplitRules } from "../tree/split_rules.ts";

/** Grows the trees of one round: `num_parallel_tree` for each output, or for all outputs at once. */
export class RoundGrower {
  readonly #constraints: Constraints;
  readonly #rows: RowSampler;
  readonly #rounder: GradientRounder;
  readonly #spread: Float32Array[] = [];
  #growerFor!: GrowerSource;

  private constructor(private readonly training: TrainingData, private readonly outputs: number) {
    const { parameters, bins: { schema }, shard, context } = training;
    this.#constraints = new Constraints(parameters, schema);
    this.#rows = new RowSampler(parameters, shard, context);
    this.#rounder = new GradientRounder(parameters, shard, context);
  }

  static async start(training: TrainingData, outputs: number): Promise<RoundGrower> {
    const grower = new RoundGrower(training, outputs);
    grower.#growerFor = await METHODS[training.parameters.tree_method](training);
    return grower;
  }

  /**
   * `allPairs` has the listed rows of each output in turn. The trees' values are added to
   * `margins`, which has every row.
   */
  async grow(
    round: number,
    eta: number,
    allPairs: Float32Array,
    margins: Float32Array,
  ): Promise<WeightedTree[]> {
    const { outputs, training: { parameters, targets, shard, context } } = this;
    const copies = parameters.num_parallel_tree;
    const trees: WeightedTree[] = [];
    for (let output = 0; output < outputs; output += targets) {
      const pairs = allPairs.subarray(2 * output * shard.rows, 2 * (output + targets) * shard.rows);
      const grow = await this.#growerFor(pairs);
      for (let copy = 0; copy < copies; copy++) {
        const id = { round, tree: trees.length };
        const sample = await this.#rows.sample(pairs, id);
        const rounded = await this.#rounder.round(sample, id);
        const gradients = this.#onAllRows(await measureGradients(rounded, targets, shard, context));
        const features = new FeatureSampler(parameters, this.#constraints, id);
        const rules = new SplitRules(parameters, gradients, this.#constraints, features);
        const into = { margins, outputs, firstOutput: output };
        trees.push({ tree: await grow(rules, eta / copies, into), output, weight: 1 });
      }
    }
    return trees;
  }

  /** A row that is not listed has zero gradients, as one outside a sample has. */
  #onAllRows(gradients: Gradients): Gradients {
    const { rows, bins: { features } } = this.training;
    if (!rows) return gradients;
    const targets = gradients.targets.map((pairs, target) => {
      const all = this.#spread[target] ??= new Float32Array(2 * features.rows);
      for (let i = 0; i < rows.length; i++) {
        all[2 * rows[i]] = pairs[2 * i];
        all[2 * rows[i] + 1] = pairs[2 * i + 1];
      }
      return all;
    });
    return { ...gradients, targets };
  }
}
