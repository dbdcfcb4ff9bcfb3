/** How well scores order the rows of a query. */
import * as Plot from "@observablehq/plot";
import { groupRows } from "../core/data/groups.ts";
import { figure, type Html } from "./html.ts";
import { dotRows, type Outcomes } from "./outcomes.ts";
import { axis, jitter, plot } from "./plot.ts";
import { BLUE, MUTED } from "./style.ts";

const RANKS_SHOWN = 20;

export function rankingFigures(outcomes: Outcomes): Html[] {
  const { labels, margins } = outcomes;
  const orders = [[margins, "model's order", BLUE], [labels, "best order", MUTED]] as const;
  const whole = (value: number): string => Number.isInteger(value) ? String(value) : "";
  const byRank = plot({
    x: { ...axis("rank within the query"), tickFormat: whole },
    y: { ...axis("mean label"), zero: true },
    marks: orders.map(([scores, , stroke]) =>
      Plot.line(meanLabels(outcomes, scores), { stroke, marker: "dot" })
    ),
  }, orders.map(([, name, colour]) => [name, colour]));
  const byLabel = plot({
    x: axis("score"),
    y: { ...axis("label"), tickFormat: whole },
    marks: [Plot.dot(dotRows(outcomes), {
      x: (row) => margins[row],
      y: (row, i) => labels[row] + jitter(i) / 2,
      r: 2,
      fill: BLUE,
      fillOpacity: 0.45,
    })],
  });
  return [figure("Label by rank", byRank), figure("Label against score", byLabel)];
}

/** For each of the first ranks, the mean label of the rows that `scores` put there. */
function meanLabels({ groups, labels }: Outcomes, scores: Float32Array): [number, number][] {
  const { rows, starts } = groupRows(groups ?? new Float64Array(labels.length));
  const ranks: { sum: number; queries: number }[] = [];
  for (let query = 0; query + 1 < starts.length; query++) {
    const ranked = rows.subarray(starts[query], starts[query + 1])
      .sort((a, b) => scores[b] - scores[a]);
    ranked.subarray(0, RANKS_SHOWN).forEach((row, rank) => {
      ranks[rank] ??= { sum: 0, queries: 0 };
      ranks[rank].sum += labels[row];
      ranks[rank].queries++;
    });
  }
  return ranks.map(({ sum, queries }, rank) => [rank + 1, sum / queries]);
}
