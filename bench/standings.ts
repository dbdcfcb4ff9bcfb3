import type { Contest, Entry, Run } from "./contest.ts";
import { isCopse, type Library, REFERENCE } from "./libraries.ts";
import { excessLoss } from "./loss.ts";
import { median } from "./median.ts";
import { readResult, type Result } from "./results.ts";

/** How much worse than XGBoost's a held-out loss may be, for a time to count. */
export const LOSS_ALLOWANCE = 0.01;

/** The medians of a library's runs. */
interface Finish {
  readonly seconds: number;
  /** The range of the times as a share of their median, if there are several. */
  readonly spread?: number;
  readonly peakBytes?: number;
  readonly loss?: number;
  /** As a share of XGBoost's loss. */
  readonly excess?: number;
  /** Whether its loss or its scores are near enough to XGBoost's. */
  readonly counts: boolean;
}

export interface Standing {
  readonly library: Library;
  readonly result?: Result;
  readonly finish?: Finish;
}

/** What the stored results say of a contest. */
export interface Standings {
  readonly contest: Contest;
  readonly all: readonly Standing[];
  readonly copse: readonly Standing[];
  readonly peers: readonly Standing[];
  /** The times of XGBoost, and of the fastest peer that counts. */
  readonly referenceSeconds?: number;
  readonly fastestSeconds?: number;
}

export function standingsOf(contest: Contest): Standings {
  const reference = readResult(contest.entries.find(({ library }) => library.name === REFERENCE)!);
  const standing = (entry: Entry): Standing => {
    const result = readResult(entry);
    const finish = result?.runs.length ? summarise(contest, result, reference) : undefined;
    return { library: entry.library, result, finish };
  };
  const all = contest.entries.map(standing);
  const peers = all.filter(({ library }) => !isCopse(library));
  return {
    contest,
    all,
    copse: all.filter(({ library }) => isCopse(library)),
    peers,
    referenceSeconds: peers.find(({ library }) => library.name === REFERENCE)!.finish?.seconds,
    fastestSeconds: least(peers.map(({ finish }) => finish?.counts ? finish.seconds : undefined)),
  };
}

export function least(values: readonly (number | undefined)[]): number | undefined {
  const known = values.filter((value) => value !== undefined);
  return known.length > 0 ? Math.min(...known) : undefined;
}

function summarise(contest: Contest, { runs }: Result, reference?: Result): Finish {
  const times = runs.map(({ seconds }) => seconds);
  const seconds = median(times);
  const loss = medianOf(runs, "loss");
  const referenceLoss = medianOf(reference?.runs ?? [], "loss");
  const excess = contest.loss && loss !== undefined && referenceLoss !== undefined
    ? excessLoss(contest.loss, loss, referenceLoss)
    : undefined;
  return {
    seconds,
    spread: runs.length > 1 ? (Math.max(...times) - Math.min(...times)) / seconds : undefined,
    peakBytes: medianOf(runs, "peakBytes"),
    loss,
    excess,
    // JSON stores NaN and Infinity as null, which must not pass for zero.
    counts: contest.loss
      ? (excess ?? Infinity) <= LOSS_ALLOWANCE
      : runs.every(({ difference }) => (difference ?? Infinity) <= contest.tolerance!),
  };
}

function medianOf(runs: readonly Run[], field: "loss" | "peakBytes"): number | undefined {
  const values = runs.flatMap((run) => run[field] ?? []);
  return values.length > 0 ? median(values) : undefined;
}
