import type { Contest, Entry } from "./contest.ts";
import { hardware } from "./hardware.ts";
import { fullName, isCopse, REFERENCE } from "./libraries.ts";
import { readResult, writeResult } from "./results.ts";
import { standingsOf } from "./standings.ts";

/** A peer is stopped at this multiple of the fastest peer's time. */
export const PATIENCE = 1.5;

/** Stopping sooner saves little, and a hiccup could remove the fastest peer. */
const LEAST_LIMIT_SECONDS = 3;

/**
 * Makes the runs that are not stored yet. The libraries take turns, so a slow spell falls on all
 * alike. One that fails is left out, and the result is false.
 */
export function runContest(contest: Contest): boolean {
  const failed = new Set<Entry>();
  const due = (entry: Entry, runs: number): boolean =>
    !failed.has(entry) && isDue(contest, entry, runs);
  const { entries, repeats } = contest;
  for (let turn = 1; entries.some((entry) => due(entry, repeats)); turn++) {
    for (const entry of turn % 2 ? entries : entries.toReversed()) {
      if (!due(entry, Math.min(turn, repeats))) continue;
      const place = `${contest.name} on ${contest.threads}, ${fullName(entry.library)}`;
      try {
        console.error(`${place}: ${runOnce(contest, entry)}`);
      } catch (error) {
        console.error(`${place} failed. ${(error as Error).message}`);
        failed.add(entry);
      }
    }
  }
  return failed.size === 0;
}

function isDue(contest: Contest, entry: Entry, runs: number): boolean {
  const result = readResult(entry);
  if (result?.overSeconds === undefined) return (result?.runs.length ?? 0) < runs;
  // A stop stands only while it shows that another peer is faster.
  return result.overSeconds < (standingsOf(contest).fastestSeconds ?? Infinity);
}

function runOnce(contest: Contest, entry: Entry): string {
  const earlier = readResult(entry)?.runs ?? [];
  // A peer that has finished once is let finish, so that its median takes in its slow runs.
  const limit = earlier.length === 0 ? limitSeconds(contest, entry) : undefined;
  const run = entry.run(limit);
  const outcome = run ? { runs: [...earlier, run] } : { runs: [], overSeconds: limit };
  writeResult(entry, { hardware: hardware(), ...outcome });
  return run ? `${run.seconds.toPrecision(3)} s` : `over ${limit!.toPrecision(3)} s`;
}

function limitSeconds(contest: Contest, { library }: Entry): number | undefined {
  if (!contest.stopsPeers || isCopse(library) || library.name === REFERENCE) return undefined;
  const { fastestSeconds } = standingsOf(contest);
  return fastestSeconds && Math.max(PATIENCE * fastestSeconds, LEAST_LIMIT_SECONDS);
}
