import type { Contest, Measurement, Settings } from "./contest.ts";
import { hardware } from "./hardware.ts";
import { REFERENCE } from "./libraries.ts";
import { table } from "./markdown.ts";
import { median } from "./median.ts";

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
  const versions = new Set(
    contests.flatMap(({ measurements }) =>
      [...measurements].map(([{ name }, [{ version }]]) => `${name} ${version}`)
    ),
  );
  return [
    table([HEADINGS, ...contests.flatMap(rows)]),
    "",
    "- Time runs from data in memory to a model, binning or sorting included. Memory is above the input.",
    "- Copse is given categories as text, and encodes them on the clock. The peers get codes.",
    `- Threads: ${threads}. Runs of each, interleaved, in fresh processes: ${repeats}.`,
    `- Hardware: ${hardware()}.`,
    `- Versions: ${[...versions].join(", ")}.`,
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
