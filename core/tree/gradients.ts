/** The gradients that one tree is grown on; see zig/fixed.zig. */
import { type Args, kernels } from "../../ffi/kernels.ts";
import type { Context } from "../base/context.ts";
import { DataError } from "../base/errors.ts";
import { fixedPointScale, powerOfTwo } from "../base/float.ts";
import type { Shard } from "../data/shard.ts";

export type Grid = Args<"histograms">["grid"];

export const NO_GRID: Grid = { bits: 0, scale: { gradient: 0, hessian: 0 } };

export interface Gradients {
  /** For each target of the tree, a gradient and a hessian for each row. */
  readonly targets: readonly Float32Array[];
  readonly scale: Args<"sumGradients">["scale"];
  /** What the pairs have been rounded to. */
  readonly grid: Grid;
  /** Over all workers: the fixed-point sums of gradients and of hessians, for each target. */
  sums(): Promise<bigint[]>;
}

export function checkFinite(what: string, values: Float32Array): void {
  if (values.every(Number.isFinite)) return;
  throw new DataError(
    `Training has diverged: ${what} is not finite. Lower eta, set max_delta_step, ` +
      "or scale the labels and weights down.",
    { code: "diverged" },
  );
}

/** The largest magnitude of a gradient, and of a hessian, on any worker. */
export async function largestOf(
  pairs: Float32Array,
  { threads, world }: Context,
): Promise<number[]> {
  const largest = new Float32Array(2);
  kernels().gradientRange({ pairs, largest, threads });
  // As integers, these order the same way, and a NaN is the greatest.
  await world.allreduce(new Uint32Array(largest.buffer), "max");
  checkFinite("a gradient", largest);
  return [...largest];
}

/** Chooses the scale from the largest values. `pairs` has each target in turn. */
export async function measureGradients(
  { pairs, grid }: { pairs: Float32Array; grid: Grid },
  count: number,
  { rows, totalRows }: Shard,
  context: Context,
): Promise<Gradients> {
  const { threads, world } = context;
  const largest = grid.bits > 0
    ? [grid.scale.gradient, grid.scale.hessian].map((scale) => powerOfTwo(grid.bits) / scale)
    : await largestOf(pairs, context);
  const [gradient, hessian] = largest.map((most) => fixedPointScale(most, totalRows, 62));
  const scale = { gradient, hessian };
  const targets = Array.from(
    { length: count },
    (_, i) => pairs.subarray(2 * i * rows, 2 * (i + 1) * rows),
  );
  const sums = async (): Promise<bigint[]> => {
    const all = new BigInt64Array(2 * targets.length);
    targets.forEach((pairs, i) => {
      kernels().sumGradients({ pairs, scale, sum: all.subarray(2 * i, 2 * i + 2), threads });
    });
    await world.allreduce(all, "sum");
    return [...all];
  };
  return { targets, scale, grid, sums };
}
