/**
 * Observable Plot, drawn without a browser. Names never serve as values of a scale, where Plot would
 * take "red" for a colour and merge two that are cut alike: marks hold positions, and axes name them.
 */
import * as Plot from "@observablehq/plot";
// This build of linkedom does not look for the native canvas package.
import { DOMParser } from "linkedom/worker";
import type { Html } from "./html.ts";
import { CARD_WIDTH, MUTED } from "./style.ts";
import { brief, clip, widthOf } from "./text.ts";

const LINE_HEIGHT = 15;

const document = new DOMParser().parseFromString("<html></html>", "text/html");

/** The entries of a legend. */
type Legend = readonly (readonly [name: string, colour: string])[];

/** One SVG element, with its legend inside. */
export function plot(options: Plot.PlotOptions, legend: Legend = []): Html {
  const { width = CARD_WIDTH, height = 250, marginLeft = 58, marks = [], x, y } = options;
  const entries = placeLegend(legend, width);
  const legendHeight = LINE_HEIGHT * ((entries.at(-1)?.line ?? -1) + 1);
  const marginTop = (options.marginTop ?? 10) + legendHeight;
  const keys = entries.map(({ text, colour, left, line }) =>
    Plot.text([text], {
      frameAnchor: "top-left",
      dx: left - marginLeft,
      dy: 2 + line * LINE_HEIGHT - marginTop,
      fill: colour,
    })
  );
  const svg = Plot.plot({
    document,
    marginBottom: 38,
    marginRight: 16,
    ...options,
    width,
    height: height + legendHeight,
    marginLeft,
    marginTop,
    x: { labelArrow: false, labelAnchor: "center", ...x },
    y: { labelArrow: false, labelAnchor: "center", ...y },
    marks: [...marks, keys],
  });
  svg.querySelector("style")?.remove();
  svg.setAttribute("font-size", "11");
  shortenCoordinates(svg);
  return { markup: svg.outerHTML };
}

function placeLegend(
  legend: Legend,
  width: number,
): { text: string; colour: string; left: number; line: number }[] {
  let [end, line] = [3, 0];
  return legend.map(([name, colour]) => {
    const text = `● ${name}`;
    const size = widthOf(text) + 10;
    if (end > 3 && end + size > width) [end, line] = [3, line + 1];
    end += size;
    return { text, colour, left: end - size, line };
  });
}

/** Plot writes 17 digits, which would be half of the page. */
function shortenCoordinates(svg: ReturnType<typeof Plot.plot>): void {
  for (const name of ["cx", "cy", "d", "transform"]) {
    for (const element of svg.querySelectorAll(`[${name}]`)) {
      element.setAttribute(name, element.getAttribute(name)!.replace(/(\.\d)\d+(?![\de])/g, "$1"));
    }
  }
}

/** The options of a plot with a line for each name, from the top. Marks give `y` as a position. */
export function namedRows(
  names: readonly string[],
  rowHeight: number,
  nameWidth?: number,
): Plot.PlotOptions {
  const labels = names.map((name) => clip(name, nameWidth));
  return {
    height: names.length * rowHeight + 44,
    marginTop: 6,
    marginLeft: 14 + Math.max(...labels.map(widthOf)),
    y: {
      type: "linear",
      domain: [names.length - 0.5, -0.5],
      ticks: [...names.keys()],
      tickFormat: (position: number) => labels[position],
      tickSize: 0,
      label: null,
    },
  };
}

/** A scale of numbers. */
export function axis(label: string): Plot.ScaleOptions {
  return { type: "linear", label, ticks: 5, tickFormat: brief, grid: true, inset: 4 };
}

export function zeroLine(direction: "x" | "y"): Plot.Markish {
  return (direction === "x" ? Plot.ruleX : Plot.ruleY)([0], { stroke: MUTED });
}

/** From -0.5 to 0.5, evenly and without pattern, to keep dots from hiding each other. */
export function jitter(i: number): number {
  return (i * 0.6180339887) % 1 - 0.5;
}
