import * as Plot from "@observablehq/plot";
import { DOMParser } from "linkedom";
import { isCopse, REFERENCE } from "./libraries.ts";
import type { Standings } from "./standings.ts";
import { ratio, targetSeconds } from "./targets.ts";

/** Okabe and Ito's, which colour-blind readers can tell apart. Copse takes the first two. */
const COLOURS = ["#0072b2", "#56b4e9", "#000", "#009e73", "#e69f00", "#cc79a7", "#d55e00", "#999"];

const TICKS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500];

const WIDTH = 900;
const MARGIN_LEFT = 170;

/** Every library's speed as a multiple of XGBoost's, and Copse's target, as SVG. */
export function chart(contests: readonly Standings[]): string {
  const libraries = librariesOf(contests);
  const points = contests.flatMap(pointsOf);
  const targets = contests.map((standings) => ({
    row: rowOf(standings),
    speed: ratio(standings.referenceSeconds, targetSeconds(standings)),
  }));
  const speeds = [...points, ...targets].flatMap(({ speed }) => speed ?? []);
  const ticks = TICKS.filter((tick) => tick >= Math.min(...speeds) && tick <= Math.max(...speeds));
  const place = { x: "speed", y: "row" };
  const dots = (kind: Point["kind"], style: Plot.DotOptions): Plot.Dot =>
    Plot.dot(points.filter((point) => point.kind === kind), { ...place, r: 4, ...style });
  const svg = Plot.plot({
    document: new DOMParser().parseFromString("<html></html>", "text/html"),
    width: WIDTH,
    height: 110 + 22 * contests.length,
    marginTop: 70,
    marginBottom: 46,
    marginLeft: MARGIN_LEFT,
    ariaLabel: `The speed of each library on each workload, as a multiple of ${REFERENCE}'s`,
    x: { type: "log", inset: 12 },
    y: { domain: contests.map(rowOf), label: null, grid: true, tickSize: 0 },
    color: { domain: libraries, range: COLOURS },
    marks: [
      Plot.gridX(ticks),
      Plot.axisX(ticks, {
        text: (speed: number) => `${speed}×`,
        label: `Speed against ${REFERENCE} (right is faster)`,
        labelAnchor: "center",
        labelArrow: "none",
        labelOffset: 38,
      }),
      Plot.ruleX([1], { strokeOpacity: 0.5 }),
      Plot.tickX(targets, { ...place, stroke: "#c00", strokeWidth: 2 }),
      dots("stopped", { symbol: "triangle", rotate: -90, stroke: "library" }),
      dots("worse", { stroke: "library" }),
      dots("peer", { fill: "library" }),
      dots("copse", { fill: "library", stroke: "white", strokeWidth: 0.5, r: 5.5 }),
      ...legend(libraries),
    ],
  });
  // The file stands alone, and is read on dark pages too.
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  svg.setAttribute("style", "color: #222; font-size: 12px");
  svg.insertAdjacentHTML("afterbegin", '<rect width="100%" height="100%" fill="white"></rect>');
  return `${svg.outerHTML}\n`;
}

/** The names of the libraries, Copse's first. */
function librariesOf(contests: readonly Standings[]): string[] {
  const libraries = contests.flatMap(({ copse, peers }) => [...copse, ...peers]);
  return [...new Set(libraries.map(({ library }) => library.name))];
}

interface Point {
  readonly row: string;
  readonly library: string;
  readonly speed?: number;
  readonly kind: "copse" | "peer" | "worse" | "stopped";
}

function pointsOf(standings: Standings): Point[] {
  return standings.all.map(({ library, result, finish }) => ({
    row: rowOf(standings),
    library: library.name,
    speed: ratio(standings.referenceSeconds, finish?.seconds ?? result?.overSeconds),
    kind: !finish ? "stopped" : !finish.counts ? "worse" : isCopse(library) ? "copse" : "peer",
  }));
}

function rowOf({ contest: { name, threads, loss } }: Standings): string {
  return loss ? `${name}, ${threads} ${threads === 1 ? "thread" : "threads"}` : name;
}

/** Plot's own legend is HTML, which an SVG file cannot hold. */
function legend(libraries: readonly string[]): Plot.Markish[] {
  const step = (WIDTH - 20) / COLOURS.length;
  const at = (
    x: number,
    dy: number,
  ) => ({ frameAnchor: "top-left", dx: x - MARGIN_LEFT, dy } as const);
  const key = "Red bar: Copse's target. Ring: the loss is too high to count. " +
    "Triangle: stopped, so slower than shown.";
  return [
    ...libraries.flatMap((name, i) => [
      Plot.dot([name], { ...at(20 + i * step, -52), fill: COLOURS[i], r: 5 }),
      Plot.text([name], { ...at(30 + i * step, -52), lineAnchor: "middle" }),
    ]),
    Plot.text([key], at(15, -34)),
  ];
}
