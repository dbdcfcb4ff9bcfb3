import { isCopse, REFERENCE } from "./libraries.ts";
import { table } from "./markdown.ts";
import { PATIENCE } from "./run_contest.ts";
import { least, LOSS_ALLOWANCE, type Standing, type Standings } from "./standings.ts";
import { ratio, speedTarget, targetSeconds, verdict } from "./targets.ts";

const NOTES = [
  "Times are medians, in seconds unless marked. The libraries take turns, in fresh processes.",
  "Ratios are Copse's speed over the peer's, on each runtime in the order of the columns.",
  "Spread is the widest range of one library's times, as a share of their median.",
  `† The held-out loss is over ${100 * LOSS_ALLOWANCE}% worse than ${REFERENCE}'s, or the ` +
  "scores differ, so the time does not count.",
  `"over": stopped after at least ${PATIENCE} times the fastest peer's time.`,
  "Training runs from data in memory to a model, binning or sorting included. Copse is given " +
  "categories as text, and encodes them on the clock. The peers get codes.",
  "Scoring runs from float32 rows in memory to results, after a warm-up. Unless marked, the " +
  "peers are called from Python, which is much of their time at one row a call.",
];

/** The results as Markdown: speed, then loss and memory, then what is needed to repeat them. */
export function report(contests: readonly Standings[]): string {
  const trainings = contests.filter(({ contest }) => contest.loss);
  return [
    speedTable(contests),
    NOTES.map((note) => `- ${note}`).join("\n"),
    ...trainings.length > 0 ? [lossTable(trainings)] : [],
    provenance(contests.flatMap(({ all }) => all)),
  ].join("\n\n");
}

/** The names of the libraries, Copse's first. */
export function columnsOf(contests: readonly Standings[]): string[] {
  const libraries = contests.flatMap(({ copse, peers }) => [...copse, ...peers]);
  return [...new Set(libraries.map(({ library }) => library.name))];
}

function speedTable(contests: readonly Standings[]): string {
  const columns = columnsOf(contests);
  const comparisons = [`vs ${REFERENCE}`, "vs fastest peer", "runs, spread", "target", "met"];
  return table([
    ["workload", "threads", ...columns, ...comparisons],
    ...contests.map((standings, i) =>
      speedRow(standings, columns, contests[i - 1]?.contest.name === standings.contest.name)
    ),
    ...contests.flatMap((standings) => memoryRows(standings, columns)),
    ...contests.flatMap((standings) => scalingRows(standings, contests, columns)),
  ]);
}

function speedRow(standings: Standings, columns: string[], continues: boolean): string[] {
  const { contest, all, copse, referenceSeconds, fastestSeconds } = standings;
  const time = ({ result, finish }: Standing): string | undefined => {
    if (!finish) return result && `over ${digits(result.overSeconds!)} s`;
    const { seconds, counts } = finish;
    const text = contest.calls ? `${digits(1e6 * seconds / contest.calls)} µs` : digits(seconds);
    return counts ? text : `${text}†`;
  };
  const against = (seconds?: number): string =>
    copse.map(({ finish }) => times(ratio(seconds, finish?.seconds)) ?? "?").join(" / ");
  const runs = least(all.map(({ result }) => result?.runs.length || undefined)) ?? 0;
  const spreads = all.flatMap(({ finish }) => finish?.spread ?? []);
  const target = speedTarget(contest.target);
  return [
    continues ? "" : contest.caption,
    String(contest.threads),
    ...cells(standings, columns, time),
    against(referenceSeconds),
    against(fastestSeconds),
    spreads.length > 0 ? `${runs}, ${Math.round(100 * Math.max(...spreads))}%` : String(runs),
    target,
    target && verdict(standings, ({ finish }) => ratio(targetSeconds(standings), finish?.seconds)),
  ];
}

/** The leanest peer is taken whatever its loss. */
function memoryRows(standings: Standings, columns: string[]): string[][] {
  const { contest, peers } = standings;
  if (!contest.target.leanest) return [];
  const leanest = least(peers.map(({ finish }) => finish?.peakBytes));
  return [[
    `${contest.name}: peak above the input`,
    String(contest.threads),
    ...cells(standings, columns, ({ finish }) => mebibytes(finish?.peakBytes)),
    ...["", "", "", "the leanest peer's"],
    verdict(standings, ({ finish }) => ratio(leanest, finish?.peakBytes)),
  ]];
}

function scalingRows(
  two: Standings,
  contests: readonly Standings[],
  columns: string[],
): string[][] {
  const { name, threads, target: { scaling } } = two.contest;
  const one = contests.find(({ contest }) => contest.name === name && contest.threads === 1);
  if (!scaling || threads !== 2 || !one) return [];
  const gain = (standing: Standing): number | undefined =>
    ratio(one.all[two.all.indexOf(standing)].finish?.seconds, standing.finish?.seconds);
  return [[
    `${name}: 2 threads against 1`,
    "",
    ...cells(two, columns, (standing) => times(gain(standing))),
    ...["", "", "", `${scaling}×`],
    verdict(two, (standing) => ratio(gain(standing), scaling)),
  ]];
}

function lossTable(contests: readonly Standings[]): string {
  const columns = columnsOf(contests);
  const cell = ({ library, finish }: Standing): string | undefined => {
    if (finish?.loss === undefined) return undefined;
    const { loss, excess = NaN, counts, peakBytes } = finish;
    const change = `${excess < 0 ? "" : "+"}${(100 * excess).toFixed(2)}%${counts ? "" : "†"}`;
    return [library.name === REFERENCE ? loss.toPrecision(5) : change, mebibytes(peakBytes)]
      .filter(Boolean).join(", ");
  };
  const rows = contests.map((standings) => {
    const { name, threads, loss } = standings.contest;
    return [name, String(threads), loss!, ...cells(standings, columns, cell)];
  });
  return `${table([["workload", "threads", "loss", ...columns], ...rows])}\n\n` +
    `- A cell has ${REFERENCE}'s held-out loss, or how much worse a library's is, and then the ` +
    "peak memory above the input. A peer that was stopped has neither.";
}

function provenance(standings: readonly Standing[]): string {
  const machines = new Set(standings.flatMap(({ result }) => result?.hardware ?? []));
  const versions = new Set(
    standings.flatMap(({ library, result }) =>
      result?.runs.map(({ version }) =>
        `${isCopse(library) ? "Copse" : library.name} ${version}`
      ) ??
        []
    ),
  );
  return `Hardware: ${[...machines].join("; ")}. Versions: ${[...versions].sort().join(", ")}.`;
}

/** The variants of a library share its column. */
function cells(
  { all }: Standings,
  columns: readonly string[],
  text: (standing: Standing) => string | undefined,
): string[] {
  return columns.map((column) =>
    all.filter(({ library }) => library.name === column).flatMap((standing) => {
      const { variant } = standing.library;
      const value = text(standing);
      return value === undefined ? [] : variant ? `${value} ${variant}` : value;
    }).join("; ")
  );
}

function digits(value: number): string {
  return value >= 100 ? value.toFixed(0) : value.toPrecision(3);
}

function times(value?: number): string | undefined {
  return value === undefined ? undefined : `${value.toFixed(value < 10 ? 2 : 1)}×`;
}

function mebibytes(bytes?: number): string | undefined {
  return bytes === undefined ? undefined : `${(bytes / 2 ** 20).toFixed(0)} MiB`;
}
