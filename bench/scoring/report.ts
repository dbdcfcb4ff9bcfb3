import { hardware } from "../hardware.ts";
import { table } from "../markdown.ts";
import { median } from "../median.ts";
import { REFERENCE } from "./cases.ts";
import type { Entry, Race } from "./race.ts";

const HEADINGS = [
  "case",
  "library",
  "median s",
  "range s",
  "µs a row",
  `speed vs ${REFERENCE.name}`,
  "largest difference",
];

const TASK_NAMES = { batch: "rows", row: "rows, one a call", contribs: "rows of contributions" };

/** The results as Markdown: one table, then what is needed to repeat it. */
export function report(races: readonly Race[], repeats: number): string {
  const versions = new Set(
    races.flatMap(({ entries }) =>
      entries.map(({ scorer, runs: [{ version }] }) => `${scorer.name} ${version}`)
    ),
  );
  return [
    table([HEADINGS, ...races.flatMap(lines)]),
    "",
    "- Time runs from float32 rows in memory to probabilities or SHAP values, after a warm-up.",
    "- The peers are called from Python, which is much of their time at one row a call.",
    `- Threads: 1. Runs of each, interleaved, in fresh processes: ${repeats}.`,
    `- Hardware: ${hardware()}.`,
    `- Versions: ${[...versions].join(", ")}.`,
  ].join("\n");
}

function lines({ name, model, task, rows, entries }: Race): string[][] {
  const timesOf = ({ runs }: Entry): number[] => runs.map(({ seconds }) => seconds);
  const reference = median(timesOf(entries.find(({ scorer }) => scorer === REFERENCE)!));
  const captions = [
    `${name}, ${rows.toLocaleString("en-US")} ${TASK_NAMES[task]}`,
    `${
      model.trees.toLocaleString("en-US")
    } trees, depth ${model.depth}, ${model.features} features`,
  ];
  return entries.map((entry, index) => {
    const times = timesOf(entry);
    const seconds = median(times);
    return [
      captions[index] ?? "",
      entry.scorer.name,
      seconds.toFixed(3),
      `${Math.min(...times).toFixed(3)}–${Math.max(...times).toFixed(3)}`,
      (1e6 * seconds / rows).toFixed(2),
      `${(reference / seconds).toFixed(2)}×`,
      entry.difference === 0 ? "0" : entry.difference.toExponential(1),
    ];
  });
}
