/** Residual plots, and their counterpart for survival times. */
import * as Plot from "@observablehq/plot";
import { figure, type Html } from "./html.ts";
import { columnOf, dotRows, eachOutput, type Outcomes } from "./outcomes.ts";
import { axis, plot, zeroLine } from "./plot.ts";
import { BLUE, MUTED, SERIES } from "./style.ts";
import { titled } from "./subject.ts";

const DOT = { r: 2, fill: BLUE, fillOpacity: 0.45 };
/** The share of residuals at each end that a histogram leaves out, since they would flatten it. */
const TAIL = 0.005;

export function regressionFigures(outcomes: Outcomes): Html[] {
  const rows = dotRows(outcomes);
  return eachOutput(outcomes).flatMap(({ names: [name], labels, predictions }) => {
    const residuals = labels.map((label, row) => label - predictions[row]);
    const x = (row: number): number => predictions[row];
    const diagonal = [Math.min(...rows.map(x)), Math.max(...rows.map(x))].map((it) => [it, it]);
    const actual = plot({
      x: axis("predicted"),
      y: axis("actual"),
      marks: [
        Plot.dot(rows, { ...DOT, x, y: (row) => labels[row] }),
        Plot.line(diagonal, { stroke: MUTED }),
      ],
    });
    const scatter = plot({
      x: axis("predicted"),
      y: axis("actual − predicted"),
      marks: [Plot.dot(rows, { ...DOT, x, y: (row) => residuals[row] }), zeroLine("y")],
    });
    return [
      figure(titled("Actual against predicted", name), actual),
      figure(titled("Residuals", name), scatter),
      figure(
        titled("The middle 99% of residuals", name),
        histogram(residuals, "actual − predicted"),
      ),
    ];
  });
}

export function histogram(values: Float32Array, label: string): Html {
  const tail = Math.floor(values.length * TAIL);
  const middle = values.toSorted().subarray(tail, values.length - tail).filter(Number.isFinite);
  const bins = Plot.binX({ y: "count" }, { thresholds: 30 });
  return plot({
    x: axis(label),
    y: { ...axis("rows"), inset: 0 },
    marks: [Plot.rectY(middle, { ...bins, fill: BLUE })],
  });
}

/** A hazard's label is a time, negative if censored. An interval's is two bounds. */
export function survivalFigures(outcomes: Outcomes): Html[] {
  const { labels, targets, predictions } = outcomes;
  const [lower, upper] = [columnOf(labels, targets, 0), columnOf(labels, targets, targets - 1)];
  const observed = (row: number): boolean => lower[row] > 0 && lower[row] === upper[row];
  const drawing = plot({
    x: axis(targets === 1 ? "predicted hazard ratio" : "predicted time"),
    y: axis("time"),
    color: { type: "identity" },
    marks: [Plot.dot(dotRows(outcomes), {
      ...DOT,
      x: (row) => predictions[row],
      y: (row) => Math.abs(lower[row] || upper[row]),
      fill: (row) => SERIES[observed(row) ? 0 : 1],
    })],
  }, [["observed", SERIES[0]], ["censored", SERIES[1]]]);
  return [figure("Time against prediction", drawing)];
}
