/** Each row's SHAP value for each of the top features, as a swarm of dots. */
import * as Plot from "@observablehq/plot";
import type { Effect } from "./explanation.ts";
import type { Html } from "./html.ts";
import { axis, namedRows, plot, zeroLine } from "./plot.ts";
import { BLUE, MUTED, RED, SERIES, WIDE_WIDTH } from "./style.ts";
import { brief } from "./text.ts";

const RAMP = [BLUE, "#5b66c4", "#875caa", "#b45183", RED];
const CATEGORY = SERIES[2];
/** Dots whose SHAP values fall in one of this many ranges are stacked. */
const STACKS = 120;

export function shapSummary(effects: readonly Effect[]): Html {
  const reach = Math.max(...effects.map(({ shap }) => Math.max(...shap.map(Math.abs))));
  const dots = effects.flatMap((effect, line) => {
    const [offsets, colours] = [swarm(effect.shap, 2 * reach / STACKS), coloursOf(effect)];
    return Array.from(effect.shap, (x, row) => ({ x, y: line + offsets[row], fill: colours[row] }));
  });
  const has = (colour: string): boolean => dots.some(({ fill }) => fill === colour);
  const legend = [
    ["low value", BLUE],
    ["high value", RED],
    ["category", CATEGORY],
    ["missing", MUTED],
  ] as const;
  return plot({
    ...namedRows(
      effects.map(({ feature }) => feature.name),
      Math.max(30, 206 / effects.length),
      200,
    ),
    width: WIDE_WIDTH,
    marginRight: 64,
    x: { ...axis("SHAP value"), ticks: 8 },
    color: { type: "identity" },
    marks: [
      zeroLine("x"),
      Plot.dot(dots, { x: "x", y: "y", fill: "fill", r: 1.8, fillOpacity: 0.8 }),
      Plot.text(effects, {
        frameAnchor: "right",
        y: (_, line) => line,
        text: ({ size }) => `± ${brief(Number(size.toPrecision(2)))}`,
        dx: 60,
        fill: MUTED,
      }),
    ],
  }, legend.filter(([, colour]) => has(colour)));
}

/** How far each dot is from its line, so that the swarm is thickest where most values are. */
function swarm(values: Float32Array, stackWidth: number): number[] {
  const heights = new Map<number, number>();
  const places = Array.from(values, (value) => {
    const stack = Math.round(value / stackWidth);
    const place = heights.get(stack) ?? 0;
    heights.set(stack, place + 1);
    return Math.ceil(place / 2) * (place % 2 ? 1 : -1);
  });
  const step = 0.4 / Math.max(8, ...places);
  return places.map((place) => place * step);
}

/** By rank, so that an outlier does not turn all other dots one colour. */
function coloursOf({ feature, values }: Effect): string[] {
  const sorted = values.filter((value) => !Number.isNaN(value)).sort();
  const rankOf = (value: number): number => sorted.indexOf(value) + sorted.lastIndexOf(value);
  const [low, high] = [rankOf(sorted[0]), rankOf(sorted.at(-1)!)];
  return Array.from(values, (value) => {
    if (Number.isNaN(value)) return MUTED;
    if (feature.kind === "category") return CATEGORY;
    const share = high > low ? (rankOf(value) - low) / (high - low) : Number(value > 0);
    return RAMP[Math.round(share * (RAMP.length - 1))];
  });
}
