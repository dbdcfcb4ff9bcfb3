import * as Plot from "@observablehq/plot";
import { figure, grid, type Html, section } from "./html.ts";
import { axis, plot } from "./plot.ts";
import { CARD_WIDTH, MUTED, SERIES, WIDE_WIDTH } from "./style.ts";
import type { Subject } from "./subject.ts";
import { clip } from "./text.ts";

const MOST_POINTS = 500;

export function learningSection({ run, booster }: Subject): Html | undefined {
  const sets = Object.entries(run?.history ?? {}).slice(-SERIES.length);
  const metrics = Object.keys(sets[0]?.[1] ?? {});
  if (!run || metrics.length === 0) return undefined;
  const last = run.earlier + sets[0][1][metrics[0]].length;
  const stoppedEarly = booster.rounds < last;
  const figures = metrics.map((metric) => {
    const lines = sets.map(([, scores], set) => {
      const step = Math.ceil(scores[metric].length / MOST_POINTS);
      const points = scores[metric].map((score, i) => [run.earlier + i + 1, score])
        .filter(([round], i) => i % step === 0 || round === last || round === booster.rounds);
      const saved = points.filter(([round]) => round === booster.rounds);
      return [Plot.line(points, { stroke: SERIES[set] }), Plot.dot(saved, { fill: SERIES[set] })];
    });
    const drawing = plot({
      x: { ...axis("round"), tickFormat: (round) => Number.isInteger(round) ? round : "" },
      y: axis(""),
      width: metrics.length === 1 ? WIDE_WIDTH : CARD_WIDTH,
      marks: [
        stoppedEarly ? Plot.ruleX([booster.rounds], { stroke: MUTED, strokeDasharray: "3" }) : null,
        lines,
      ],
    }, sets.map(([name], set) => [clip(name), SERIES[set]]));
    return figure(`${metric} by round`, drawing, metrics.length === 1 ? "wide" : "card");
  });
  const lead = `The score after each round. The saved model ends at round ${booster.rounds}${
    stoppedEarly ? `, the best of ${last}` : ""
  }.`;
  return section("learning", "Learning curves", lead, grid(figures));
}
