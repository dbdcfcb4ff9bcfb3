import { arch, availableParallelism, cpus, platform, totalmem } from "node:os";
import process from "node:process";
import type { Contest, Measurement, Settings } from "./contest.ts";
import { REFERENCE } from "./libraries.ts";

const HEADINGS = [
  "workload",
  "library",
  "median s",
  "range s",
  `speed vs ${REFERENCE.name}`,
  "peak MiB",
  "held-out loss",
  `loss vs ${REFERENCE.name}`,
];

/** The results as Markdown: one table, then what is needed to repeat it. */
export function report(contests: readonly Contest[], { threads, repeats }: Settings): string {
  const versions = [...contests[0].measurements]
    .map(([{ name }, [{ version }]]) => `${name} ${version}`);
  const cap = process.env.COPSE_CPU ? `, COPSE_CPU=${process.env.COPSE_CPU}` : "";
  return [
    table([HEADINGS, ...contests.flatMap(rows)]),
    "",
    "- Time runs from data in memory to a model, binning included. Memory is above the input.",
    "- Copse is given categories as text, and encodes them on the clock. The peers get codes.",
    `- Threads: ${threads}${cap}. Runs of each, interleaved, in fresh processes: ${repeats}.`,
    `- Hardware: ${cpus()[0].model.trim()}, ${availableParallelism()} cores, ` +
    `${Math.round(totalmem() / 2 ** 30)} GiB, ${platform()} ${arch()}.`,
    `- Versions: ${versions.join(", ")}.`,
  ].join("\n");
}

function rows({ name, workload, features, measurements }: Contest): string[][] {
  const shape = `${workload.rows.toLocaleString("en-US")} × ${features}`;
  const reference = summarise(measurements.get(REFERENCE)!);
  return [...measurements].map(([library, runs], index) => {
    const { seconds, fastest, slowest, peakBytes, loss } = summarise(runs);
    const excess = 100 * (loss / reference.loss - 1);
    return [
      index === 0 ? `${name}, ${shape}, ${workload.rounds} rounds` : "",
      library.name,
      seconds.toFixed(2),
      `${fastest.toFixed(2)}–${slowest.toFixed(2)}`,
      `${(reference.seconds / seconds).toFixed(2)}×`,
      Number.isNaN(peakBytes) ? "n/a" : (peakBytes / 2 ** 20).toFixed(0),
      `${workload.loss} ${loss.toPrecision(5)}`,
      `${excess < 0 ? "" : "+"}${excess.toFixed(2)}%`,
    ];
  });
}

function summarise(runs: readonly Measurement[]) {
  const times = runs.map((run) => run.seconds);
  return {
    seconds: median(times),
    fastest: Math.min(...times),
    slowest: Math.max(...times),
    peakBytes: median(runs.map((run) => run.peakBytes ?? NaN)),
    loss: median(runs.map((run) => run.loss)),
  };
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Pads the cells, so that the table reads well in a terminal too. */
function table([headings, ...body]: string[][]): string {
  const widths = headings.map((heading, i) =>
    Math.max(heading.length, ...body.map((row) => row[i].length))
  );
  return [headings, widths.map((width) => "-".repeat(width)), ...body]
    .map((row) => `| ${row.map((cell, i) => cell.padEnd(widths[i])).join(" | ")} |`)
    .join("\n");
}
