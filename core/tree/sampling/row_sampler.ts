import { kernels } from "../../../ffi/kernels.ts";
import type { Context } from "../../base/context.ts";
import { sumOverWorkers } from "../../base/exact_sums.ts";
import type { Shard } from "../../data/shard.ts";
import type { ResolvedParams } from "../../params/params.ts";

/** Which tree of which round. */
export interface TreeId {
  readonly round: number;
  readonly tree: number;
}

/** The threshold settles in a few steps; this only bounds a contrived case. */
const MOST_STEPS = 64;

/** Chooses the rows that a tree learns from. The others keep their place, with zero gradients. */
export class RowSampler {
  #sample = new Float32Array(0);

  constructor(
    private readonly parameters: ResolvedParams,
    private readonly shard: Shard,
    private readonly context: Context,
  ) {}

  /** `pairs` has all rows of each target in turn. The result is valid until the next call. */
  async sample(pairs: Float32Array, id: TreeId): Promise<Float32Array> {
    const { subsample: rate, sampling_method: method, seed } = this.parameters;
    if (rate === 1) return pairs;
    if (this.#sample.length !== pairs.length) this.#sample = new Float32Array(pairs.length);
    kernels().sampleRows({
      ...this.shard,
      draw: { seed, purpose: "rows", ...id, place: 0 },
      pairs,
      rate,
      threshold: method === "gradient_based" ? await this.#threshold(pairs) : 0,
      out: this.#sample,
      threads: this.context.threads,
    });
    return this.#sample;
  }

  /** The t at which the chances min(1, magnitude / t) add up to the size of the sample. */
  async #threshold(pairs: Float32Array): Promise<number> {
    const { shard: { rows, totalRows }, context } = this;
    const wanted = this.parameters.subsample * totalRows;
    let threshold = Infinity;
    for (let step = 0; step < MOST_STEPS; step++) {
      const { sum, weight: certain } = await sumOverWorkers(context, (totals) => {
        kernels().sumMagnitudes({ rows, pairs, threshold, totals, threads: context.threads });
      });
      const next = sum / (wanted - certain);
      if (!(next > 0 && next < threshold)) break;
      threshold = next;
    }
    return threshold === Infinity ? 0 : threshold;
  }
}
