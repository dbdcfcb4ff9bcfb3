/** ROC curves and confusion matrices. */
import * as Plot from "@observablehq/plot";
import { percent } from "../core/base/text.ts";
import { figure, type Html } from "./html.ts";
import { columnOf, eachOutput, type Outcomes } from "./outcomes.ts";
import { axis, namedRows, plot } from "./plot.ts";
import { BLUE, CARD_WIDTH, INK, MUTED, SERIES, WIDE_WIDTH } from "./style.ts";
import { largest, titled } from "./subject.ts";
import { brief, clip, widthOf } from "./text.ts";

const CLASSES_SHOWN = 12;
/** A curve gets a point once it has moved this far. */
const RESOLUTION = 0.002;

interface Curve {
  readonly name: string;
  readonly points: [falseRate: number, trueRate: number][];
  /** NaN where the rows are all of one class. */
  readonly area: number;
}

export function binaryFigures(outcomes: Outcomes): Html[] {
  const outputs = eachOutput(outcomes);
  const curves = outputs.map((it) => rocCurve(it.names[0], it.margins, it.labels, it.weights));
  const matrices = outputs.map(({ names, labels, margins, classes }) =>
    confusion(
      titled("Confusion", names[0]),
      classes,
      labels.map((label) => +(label > 0.5)),
      margins.map((margin) => +(margin > 0)),
    )
  );
  return [figure("ROC curve", rocPlot(curves)), ...matrices];
}

export function multiclassFigures(outcomes: Outcomes): Html[] {
  const { classes, labels, predictions, weights } = outcomes;
  const width = classes.length;
  const curves = commonest(labels, width, SERIES.length).map((k) =>
    rocCurve(classes[k], columnOf(predictions, width, k), labels.map((it) => +(it === k)), weights)
  );
  const decisions = labels.map((_, row) => {
    const own = outcomes.margins.subarray(row * width, (row + 1) * width);
    return own.reduce((best, margin, k) => margin > own[best] ? k : best, 0);
  });
  const which = curves.length < width ? `the ${curves.length} commonest classes` : "each class";
  return [
    figure(`ROC curves: ${which} against the rest`, rocPlot(curves)),
    confusion("Confusion", classes, labels, decisions),
  ];
}

/** The `most` classes with the most rows, in their own order. */
function commonest(labels: Float32Array, classes: number, most: number): number[] {
  const counts = new Uint32Array(classes);
  for (const label of labels) counts[label]++;
  return largest(counts, most).sort((a, b) => a - b);
}

/** A label between 0 and 1 counts for both classes, in proportion. */
function rocCurve(
  name: string,
  scores: Float32Array,
  labels: Float32Array,
  weights?: Float32Array,
): Curve {
  const order = largest(scores, scores.length);
  const corners = [[0, 0]];
  let [negatives, positives, area] = [0, 0, 0];
  order.forEach((row, i) => {
    positives += (weights?.[row] ?? 1) * labels[row];
    negatives += (weights?.[row] ?? 1) * (1 - labels[row]);
    if (scores[order[i + 1]] === scores[row]) return;
    const [x, y] = corners.at(-1)!;
    area += (negatives - x) * (positives + y) / 2;
    corners.push([negatives, positives]);
  });
  const points: Curve["points"] = [[0, 0]];
  corners.forEach((corner, i) => {
    const [x, y, last] = [corner[0] / negatives, corner[1] / positives, points.at(-1)!];
    if (x + y - last[0] - last[1] >= RESOLUTION || i === corners.length - 1) points.push([x, y]);
  });
  return { name, points, area: area / (negatives * positives) };
}

function rocPlot(curves: readonly Curve[]): Html {
  const legend = curves.map(({ name, area }, i) => {
    const score = Number.isNaN(area) ? "no AUC: one class only" : `AUC ${area.toFixed(3)}`;
    return [name ? `${clip(name, 110)} (${score})` : score, SERIES[i]] as const;
  });
  return plot({
    x: { ...axis("false positive rate"), domain: [0, 1] },
    y: { ...axis("true positive rate"), domain: [0, 1] },
    marks: [
      Plot.line([[0, 0], [1, 1]], { stroke: MUTED, strokeDasharray: "3", strokeWidth: 1 }),
      curves.map(({ points }, i) => Plot.line(points, { stroke: SERIES[i] })),
    ],
  }, legend);
}

function confusion(
  title: string,
  classes: readonly string[],
  labels: Float32Array,
  decisions: Float32Array,
): Html {
  const shown = commonest(labels, classes.length, CLASSES_SHOWN);
  const names = shown.map((k) => classes[k]);
  if (shown.length < classes.length) names.push(`(${classes.length - shown.length} more)`);
  const placeOf = (k: number): number => shown.includes(k) ? shown.indexOf(k) : shown.length;
  const counts = names.map(() => names.map(() => 0));
  labels.forEach((label, row) => counts[placeOf(label)][placeOf(decisions[row])]++);
  const cells = counts.flatMap((line, y) => {
    const total = line.reduce((sum, rows) => sum + rows);
    return line.map((rows, x) => ({ x, y, rows, share: rows / total || 0 }));
  });

  const wide = names.length > 6;
  const [width, nameWidth] = wide ? [WIDE_WIDTH, 180] : [CARD_WIDTH, 110];
  // Where the names do not fit below their columns, rows and columns are numbered.
  const numbered = names.some((name) => widthOf(name) > (width - nameWidth) / names.length - 8);
  const rowNames = names.map((name, i) => numbered ? `${name} (${i + 1})` : name);
  const layout = namedRows(rowNames, Math.max(26, 220 / names.length), nameWidth);
  const marginLeft = layout.marginLeft! + 18;
  const drawing = plot({
    ...layout,
    width,
    marginLeft,
    x: {
      ...layout.y,
      domain: [-0.5, names.length - 0.5],
      tickFormat: (x: number) => numbered ? `(${x + 1})` : clip(names[x]),
      label: "predicted",
    },
    y: { ...layout.y, label: "actual" },
    color: { type: "identity" },
    opacity: { domain: [0, 1], range: [0.04, 1] },
    marks: [
      Plot.rect(cells, {
        x1: ({ x }) => x - 0.5,
        x2: ({ x }) => x + 0.5,
        y1: ({ y }) => y - 0.5,
        y2: ({ y }) => y + 0.5,
        inset: 1,
        fill: BLUE,
        fillOpacity: "share",
        title: ({ x, y, rows }) => `${names[y]} taken for ${names[x]}: ${rows}`,
      }),
      Plot.text(cells, {
        x: "x",
        y: "y",
        text: ({ rows }) => brief(rows),
        fill: ({ share }) => share > 0.6 ? "#fff" : INK,
      }),
    ],
  });
  const right = labels.filter((label, row) => label === decisions[row]).length / labels.length;
  return figure(`${title} (${percent(right)} of rows right)`, drawing, wide ? "wide" : "card");
}
