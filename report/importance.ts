import * as Plot from "@observablehq/plot";
import type { Booster } from "../core/api/booster.ts";
import { count, percent } from "../core/base/text.ts";
import { figure, grid, type Html, section } from "./html.ts";
import { namedRows, plot } from "./plot.ts";
import { BLUE } from "./style.ts";

const FEATURES_SHOWN = 20;

const MEASURES = [
  ["total_gain", "Share of gain"],
  ["weight", "Share of splits"],
  ["total_cover", "Share of cover"],
] as const;

export function importanceSection(booster: Booster): Html {
  const used = booster.importance("weight").length;
  if (used === 0) return section("importance", "Importance", "The model has no splits.");
  const figures = MEASURES.map(([kind, title]) => {
    const all = booster.importance(kind);
    const total = all.reduce((sum, { score }) => sum + score, 0);
    const top = all.slice(0, FEATURES_SHOWN);
    // Compiled forests and plain dumps keep no gains or covers.
    return total > 0 &&
      figure(title, bars(top.map((it) => it.feature), top.map((it) => it.score / total)));
  });
  const lead =
    `The model splits on ${used.toLocaleString("en-US")} of its ${
      count(booster.features.length, "feature")
    }${used > FEATURES_SHOWN ? `, and these are the top ${FEATURES_SHOWN}` : ""}. ` +
    "Gain is how much a split has lowered the training loss, and cover how much data it divides.";
  return section("importance", "Importance", lead, grid(figures));
}

function bars(names: readonly string[], shares: readonly number[]): Html {
  return plot({
    ...namedRows(names, 21),
    marginRight: 44,
    height: 21 * names.length + 12,
    marginBottom: 6,
    x: { axis: null },
    marks: [
      Plot.rect(shares, {
        x1: 0,
        x2: Plot.identity,
        y1: (_, i) => i - 0.36,
        y2: (_, i) => i + 0.36,
        fill: BLUE,
        title: (_, i) => names[i],
      }),
      Plot.text(shares, {
        x: Plot.identity,
        y: (_, i) => i,
        text: percent,
        textAnchor: "start",
        dx: 4,
      }),
    ],
  });
}
