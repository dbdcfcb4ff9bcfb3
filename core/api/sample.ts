import { drawNumbers } from "../base/random.ts";
import { groupRows } from "../data/groups.ts";
import { dataOf, type Dataset } from "./dataset.ts";

/** Enough rows for a score that is good to about two digits. */
const SCORED_ROWS = 100_000;

/** At most `most` of the numbers below `total`, rising: one at random from each equal stretch. */
export function spread(total: number, most: number): Uint32Array {
  const size = Math.min(total, most);
  const startOf = (i: number): number => Math.floor(i * total / size);
  return Uint32Array.from(
    drawNumbers({ seed: 0, purpose: "shuffle" }, size),
    (draw, i) => startOf(i) + Math.floor(draw * (startOf(i + 1) - startOf(i))),
  );
}

/** At most `most` rows from all over the data, and the same ones every time. */
export function sampleRows(data: Dataset, most: number): Dataset {
  return data.rows <= most ? data : data.take(spread(data.rows, most));
}

/** The rows that stand for a large dataset in a score. Groups stay whole. */
export function sampleToScore(data: Dataset): Dataset {
  const { groups } = dataOf(data);
  if (!groups || data.rows <= SCORED_ROWS) return sampleRows(data, SCORED_ROWS);
  const { rows, starts } = groupRows(groups);
  const total = starts.length - 1;
  const picked = [...spread(total, Math.ceil(total * SCORED_ROWS / data.rows))]
    .flatMap((group) => [...rows.subarray(starts[group], starts[group + 1])]);
  return data.take(Uint32Array.from(picked).sort());
}
