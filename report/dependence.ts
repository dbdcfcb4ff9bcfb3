/** One feature's SHAP values against its own values. */
import * as Plot from "@observablehq/plot";
import { shortest } from "../core/base/float32_text.ts";
import type { Effect } from "./explanation.ts";
import { categoryName, dateOf } from "./feature_values.ts";
import type { Html } from "./html.ts";
import { axis, jitter, namedRows, plot, zeroLine } from "./plot.ts";
import { BLUE, MUTED } from "./style.ts";

const CATEGORIES_SHOWN = 10;
/** A number with this few values, such as 0, 1 and missing, is drawn as a category. */
const FLAG_VALUES = 3;
const DOT = { r: 2, fillOpacity: 0.55 };

export function dependencePlot(effect: Effect): Html {
  const { feature, values } = effect;
  if (feature.kind === "category") return byCategory(effect, (code) => categoryName(feature, code));
  const flag = feature.kind === "number" && new Set(values).size <= FLAG_VALUES;
  return flag ? byCategory(effect, (value) => String(shortest(value))) : byValue(effect);
}

/** Rows without a place on the axis stand in a strip beside it. */
function byValue({ feature, values, shap }: Effect): Html {
  const rows = [...values.keys()];
  const apart = rows.filter((row) => !Number.isFinite(values[row]));
  const infinite = apart.some((row) => !Number.isNaN(values[row]));
  const x = (row: number): number | Date =>
    feature.kind === "date" ? dateOf(feature, values[row]) : values[row];
  const y = (row: number): number => shap[row];
  return plot({
    x: feature.kind === "date" ? { type: "utc", ticks: 4, grid: true, inset: 4 } : axis(""),
    y: axis("SHAP value"),
    marginRight: apart.length > 0 ? 34 : 16,
    marks: [
      zeroLine("y"),
      Plot.dot(rows.filter((row) => Number.isFinite(values[row])), { ...DOT, x, y, fill: BLUE }),
      Plot.dot(apart, { ...DOT, y, frameAnchor: "right", dx: 22, fill: MUTED }),
    ],
  }, apart.length > 0 ? [[infinite ? "missing or infinite" : "missing", MUTED]] : []);
}

/** The most frequent categories by their mean SHAP value, then the others, then missing values. */
function byCategory({ values, shap }: Effect, nameOf: (value: number) => string): Html {
  const groups = [...Map.groupBy(values.keys(), (row) => values[row])]
    .sort(([, a], [, b]) => b.length - a.length);
  const present = groups.filter(([code]) => !Number.isNaN(code));
  const mean = (rows: number[]): number =>
    rows.reduce((sum, row) => sum + shap[row], 0) / rows.length;
  const others = present.slice(CATEGORIES_SHOWN);
  const lines = [
    ...present.slice(0, CATEGORIES_SHOWN).sort(([, a], [, b]) => mean(b) - mean(a))
      .map(([code, rows]) => ({ name: nameOf(code), rows, fill: BLUE })),
    { name: `(${others.length} more)`, rows: others.flatMap(([, rows]) => rows), fill: MUTED },
    {
      name: "(missing)",
      rows: groups.find(([code]) => Number.isNaN(code))?.[1] ?? [],
      fill: MUTED,
    },
  ].filter(({ rows }) => rows.length > 0);
  return plot({
    ...namedRows(lines.map(({ name }) => name), 206 / lines.length),
    x: { ...axis("SHAP value"), ticks: 3 },
    marks: [
      zeroLine("x"),
      lines.map(({ rows, fill }, line) =>
        Plot.dot(rows, { ...DOT, x: (row) => shap[row], y: (_, i) => line + jitter(i) / 2, fill })
      ),
    ],
  });
}
