import { kernels } from "../../../ffi/kernels.ts";
import { adviseHugePages } from "../../../ffi/memory.ts";
import type { Context } from "../../base/context.ts";
import { exponentAbove, powerOfTwo } from "../../base/float.ts";
import type { Shard } from "../../data/shard.ts";
import type { ResolvedParams } from "../../params/params.ts";
import { type Grid, largestOf, NO_GRID } from "../gradients.ts";
import type { TreeId } from "./row_sampler.ts";

/** A finer step than the least float32 could not be stored. */
const FINEST_STEP = -149;

/** Rounds gradient pairs to `gradient_bits`, so that histograms can sum them in half the room. */
export class GradientRounder {
  #rounded = new Float32Array(0);

  constructor(
    private readonly parameters: ResolvedParams,
    private readonly shard: Shard,
    private readonly context: Context,
  ) {}

  /** `pairs` has all rows of each target in turn. The result is valid until the next call. */
  async round(pairs: Float32Array, id: TreeId): Promise<{ pairs: Float32Array; grid: Grid }> {
    const { gradient_bits: bits, seed } = this.parameters;
    if (bits === 0) return { pairs, grid: NO_GRID };
    const [gradient, hessian] = (await largestOf(pairs, this.context))
      .map((most) => powerOfTwo(-Math.max(exponentAbove(most) - bits, FINEST_STEP)));
    const scale = { gradient, hessian };
    if (this.#rounded.length !== pairs.length) {
      this.#rounded = adviseHugePages(new Float32Array(pairs.length));
    }
    const size = 2 * this.shard.rows;
    for (let start = 0; start < pairs.length; start += size) {
      kernels().roundGradients({
        draw: { seed, purpose: "rounding", ...id, place: start / size },
        firstRow: this.shard.firstRow,
        pairs: pairs.subarray(start, start + size),
        scale,
        out: this.#rounded.subarray(start, start + size),
        threads: this.context.threads,
      });
    }
    return { pairs: this.#rounded, grid: { bits, scale } };
  }
}
