import { hardware } from "../hardware.ts";
import type { Library } from "../libraries.ts";
import { table } from "../markdown.ts";
import { median } from "../median.ts";
import { JOB, type Outcome, WORKERS } from "./job.ts";
import { REFERENCE } from "./libraries.ts";

type Runs = ReadonlyMap<Library, readonly Outcome[]>;

const HEADINGS = [
  "size",
  "library",
  "median µs",
  "range µs",
  `speed vs ${REFERENCE.name}`,
  "CPU µs",
];

/** The results as Markdown: one table, then what is needed to repeat it. */
export function report(runs: Runs, repeats: number): string {
  const versions = [...runs].map(([{ name }, [{ version }]]) => `${name} ${version}`);
  return [
    table([HEADINGS, ...JOB.flatMap(([bytes], size) => lines(runs, bytes, size))]),
    "",
    `- One float32 sum in place between ${WORKERS} local processes, after a warm-up.`,
    "- CPU time is that of all of them together. Open MPI spins while it waits.",
    "- Copse runs without recovery, which copies each result. XGBoost is called through ctypes.",
    `- Runs of each, interleaved, in fresh processes: ${repeats}.`,
    `- Hardware: ${hardware()}.`,
    `- Versions: ${versions.join(", ")}.`,
  ].join("\n");
}

function lines(runs: Runs, bytes: number, size: number): string[][] {
  const reference = median(runs.get(REFERENCE)!.map(({ seconds }) => seconds[size]));
  const caption = bytes < 2 ** 20 ? `${bytes} B` : `${bytes / 2 ** 20} MiB`;
  return [...runs].map(([{ name }, outcomes], index) => {
    const times = outcomes.map(({ seconds }) => seconds[size]);
    return [
      index === 0 ? caption : "",
      name,
      microseconds(median(times)),
      `${microseconds(Math.min(...times))}–${microseconds(Math.max(...times))}`,
      `${(reference / median(times)).toFixed(2)}×`,
      microseconds(median(outcomes.map(({ cpuSeconds }) => cpuSeconds[size]))),
    ];
  });
}

function microseconds(seconds: number): string {
  return (1e6 * seconds).toLocaleString("en-US", { maximumSignificantDigits: 3 });
}
