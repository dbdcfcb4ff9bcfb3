import type { Args } from "../../ffi/kernels.ts";
import { DataError } from "../base/errors.ts";
import { groupRows } from "../data/groups.ts";
import type { Target } from "./target.ts";

/** The groups as the ranking kernels read them. Without groups, all rows are one query. */
export function queriesOf(target: Target): Args<"sumRankings">["groups"] {
  const { rows, starts } = groupRows(target.groups ?? new Float64Array(target.rows));
  const weightAt = (place: number): number => target.weights?.[rows[place]] ?? 1;
  const weights = Float32Array.from(starts.subarray(0, -1), weightAt);
  weights.forEach((weight, group) => {
    for (let place = starts[group]; place < starts[group + 1]; place++) {
      if (weightAt(place) === weight) continue;
      throw new DataError(
        `the weight is ${weightAt(place)}, but an earlier row of its group has ${weight}. ` +
          "In a ranking, weights belong to whole groups.",
        { code: "bad_cell", at: target.locate(rows[place]) },
      );
    }
  });
  return { rows, starts, weights };
}
