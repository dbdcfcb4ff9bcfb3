/** Weighted means that do not depend on the order of rows; see zig/metric/total.zig. */
import { type Args, kernels, NONE } from "../../ffi/kernels.ts";
import type { Context } from "./context.ts";
import { powerOfTwo } from "./float.ts";

const COUNTERS = 2048;

/** The counters of an earlier sum. For a few rows, new ones would cost more than the sum. */
let idle: BigInt64Array | undefined;

/** Lets a kernel add to a weighted sum and a sum of weights, and gives both over all workers. */
export async function sumOverWorkers(
  { world }: Context,
  add: (totals: BigInt64Array) => void,
): Promise<{ sum: number; weight: number }> {
  const totals = idle?.fill(0n) ?? new BigInt64Array(2 * COUNTERS);
  idle = undefined;
  add(totals);
  await world.allreduce(totals, "sum");
  idle = totals;
  return { sum: valueOf(totals.subarray(0, COUNTERS)), weight: valueOf(totals.subarray(COUNTERS)) };
}

/** The weighted mean of one column of a row-major matrix. */
export async function weightedMean(
  context: Context,
  values: Float32Array,
  weights: Float32Array = NONE.f32,
  columns = 1,
  column = 0,
): Promise<number> {
  const { threads } = context;
  const { sum, weight } = await sumOverWorkers(context, (totals) => {
    kernels().sumValues({ values, columns, column, weights, totals, threads });
  });
  return sum / weight;
}

/** A loss of zig/metric/sum_losses.zig. */
export type RowLoss =
  & Pick<Args<"sumLosses">, "loss">
  & Partial<Pick<Args<"sumLosses">, "parameters" | "noise">>;

interface LabelledRows {
  readonly rows: number;
  readonly labels: Float32Array;
  readonly weights?: Float32Array;
}

/** The weighted mean of a loss over rows and outputs. */
export async function meanLoss(
  context: Context,
  { loss, parameters = NONE.f64, noise = "normal" }: RowLoss,
  predictions: Float32Array,
  { rows, labels, weights = NONE.f32 }: LabelledRows,
): Promise<number> {
  const args = { loss, parameters, noise, rows, predictions, labels, weights };
  const { sum, weight } = await sumOverWorkers(context, (totals) => {
    kernels().sumLosses({ ...args, totals, threads: context.threads });
  });
  return sum / weight;
}

function valueOf(counters: BigInt64Array): number {
  // Nearly all counters are zero, and reading one as a bigint allocates.
  const halves = new Int32Array(counters.buffer, counters.byteOffset, 2 * COUNTERS);
  let sum = counters[0] === 0n ? 0 : NaN;
  for (let exponent = 1; exponent < COUNTERS; exponent++) {
    if (halves[2 * exponent] === 0 && halves[2 * exponent + 1] === 0) continue;
    sum += Number(counters[exponent]) / 2 ** 30 * powerOfTwo(exponent - 1023);
  }
  return sum;
}
