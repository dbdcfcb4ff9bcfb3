/** Random numbers as a hash of what they are for; see zig/sample/random.zig. */
import { type Args, kernels } from "../../ffi/kernels.ts";

export type Draw = Args<"draw">["draw"];

/** The first `count` numbers of a draw. */
export function drawNumbers(
  draw: Pick<Draw, "seed" | "purpose"> & Partial<Draw>,
  count: number,
  distribution: Args<"draw">["distribution"] = "uniform",
): Float64Array {
  const out = new Float64Array(count);
  kernels().draw({ draw: { round: 0, tree: 0, place: 0, ...draw }, distribution, out });
  return out;
}
