import { fullName, isCopse, REFERENCE } from "./libraries.ts";
import { table } from "./markdown.ts";
import { PATIENCE } from "./run_contest.ts";
import { least, LOSS_ALLOWANCE, type Standing, type Standings } from "./standings.ts";
import { ratio, speedTarget, targetSeconds, verdict } from "./targets.ts";

const NOTES = [
  "Times are medians, in seconds unless marked. The libraries take turns, in fresh processes.",
  "Two figures for Copse are those of Deno and of Bun. A speed-up is against the fastest peer.",
  `Loss is how much higher Copse's is than ${REFERENCE}'s, on held-out rows.`,
  "Spread is the widest range of one library's times, as a share of their median.",
  `† The held-out loss is over ${100 * LOSS_ALLOWANCE}% worse than ${REFERENCE}'s, or the ` +
  "scores differ, so the time does not count.",
  `A peer is stopped after ${PATIENCE} times the fastest peer's time, and then has no peak.`,
  "Training runs from data in memory to a model, binning or sorting included. Copse is given " +
  "categories as text, and encodes them on the clock. The peers get codes.",
  "Scoring runs from float32 rows in memory to results, after a warm-up. Unless marked, the " +
  "peers are called from Python, which is much of their time at one row a call.",
];

/** The results as Markdown: a table for each task, and then what is needed to repeat them. */
export function report(contests: readonly Standings[]): string {
  const trainings = contests.filter(({ contest }) => contest.loss);
  const byThreads = [...Map.groupBy(trainings, ({ contest }) => contest.threads)];
  const tables: [string, string[][]][] = [
    ...byThreads.flatMap(([threads, own]): [string, string[][]][] => {
      const on = `on ${threads} ${threads === 1 ? "thread" : "threads"}`;
      return [[`Training ${on}`, trainingTable(own)], [`Peak memory ${on}`, memoryTable(own)]];
    }),
    ["Scoring", scoringTable(contests.filter(({ contest }) => !contest.loss))],
  ];
  return [
    ...tables.filter(([, rows]) => rows.length > 1)
      .map(([title, rows]) => `## ${title}\n\n${table(rows)}`),
    NOTES.map((note) => `- ${note}`).join("\n"),
    provenance(contests.flatMap(({ all }) => all)),
  ].join("\n\n");
}

function trainingTable(contests: readonly Standings[]): string[][] {
  const header = ["workload", "Copse", "fastest peer", "speed-up", `vs ${REFERENCE}`];
  return [
    [...header, "loss", "runs, spread", "target"],
    ...contests.map((standings) => [
      ...speedCells(standings),
      ofCopse(standings, ({ finish }) => percent(finish?.excess)),
      spreadCell(standings),
      targetCell(standings),
    ]),
  ];
}

function scoringTable(contests: readonly Standings[]): string[][] {
  return [
    ["workload", "Copse", "fastest peer", "speed-up", `vs ${REFERENCE}`, "runs, spread", "target"],
    ...contests.map((it) => [...speedCells(it), spreadCell(it), targetCell(it)]),
  ];
}

function speedCells(standings: Standings): string[] {
  const { contest, peers, referenceSeconds, fastestSeconds } = standings;
  const time = ({ finish }: Standing): string | undefined => {
    if (!finish) return undefined;
    const { seconds, counts } = finish;
    const text = contest.calls ? `${digits(1e6 * seconds / contest.calls)} µs` : digits(seconds);
    return counts ? text : `${text}†`;
  };
  const against = (seconds?: number): string =>
    ofCopse(standings, ({ finish }) => times(ratio(seconds, finish?.seconds)));
  const fastest = peers.find(({ finish }) => finish?.counts && finish.seconds === fastestSeconds);
  return [
    contest.caption,
    ofCopse(standings, time),
    fastest ? `${time(fastest)}, ${fullName(fastest.library)}` : "?",
    against(fastestSeconds),
    against(referenceSeconds),
  ];
}

function spreadCell({ all }: Standings): string {
  const runs = least(all.map(({ result }) => result?.runs.length || undefined)) ?? 0;
  const spreads = all.flatMap(({ finish }) => finish?.spread ?? []);
  return spreads.length > 0 ? `${runs}, ${Math.round(100 * Math.max(...spreads))}%` : String(runs);
}

function targetCell(standings: Standings): string {
  const target = speedTarget(standings.contest.target);
  const met = verdict(standings, ({ finish }) => ratio(targetSeconds(standings), finish?.seconds));
  return target && `${target}: ${met}`;
}

/** The leanest peer is taken whatever its loss. One that was stopped has no peak. */
function memoryTable(contests: readonly Standings[]): string[][] {
  const rows = contests.map((standings) => {
    const { contest, peers } = standings;
    const fewest = least(peers.map(({ finish }) => finish?.peakBytes));
    const leanest = peers.find(({ finish }) => finish && finish.peakBytes === fewest);
    return [
      contest.name,
      ofCopse(standings, ({ finish }) => mebibytes(finish?.peakBytes)),
      leanest ? `${mebibytes(fewest)}, ${fullName(leanest.library)}` : "?",
      contest.target.leanest
        ? verdict(standings, ({ finish }) => ratio(fewest, finish?.peakBytes))
        : "",
    ];
  });
  return [["workload", "Copse, MiB", "leanest peer", "no more than it"], ...rows];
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

/** One figure for each runtime, or one for all where they agree. */
function ofCopse({ copse }: Standings, text: (standing: Standing) => string | undefined): string {
  return [...new Set(copse.map((standing) => text(standing) ?? "?"))].join(" / ");
}

function percent(share?: number): string | undefined {
  return share === undefined ? undefined : `${share < 0 ? "" : "+"}${(100 * share).toFixed(1)}%`;
}

function digits(value: number): string {
  return value >= 100 ? value.toFixed(0) : value.toPrecision(3);
}

function times(value?: number): string | undefined {
  return value === undefined ? undefined : `${value.toFixed(value < 10 ? 2 : 1)}×`;
}

function mebibytes(bytes?: number): string | undefined {
  return bytes === undefined ? undefined : (bytes / 2 ** 20).toFixed(0);
}
