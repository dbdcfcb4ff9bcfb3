import { expect } from "vitest";
import { times } from "../support/random.ts";
import { launchMixed } from "./processes.ts";
import { answerOf } from "./programs/steps_answer.ts";

/** Runs programs/steps.ts, and requires the right answer of every rank. */
export async function expectRecovery(workers: number, args: string[], options = {}) {
  const { failure, printed, warnings, starts } = await launchMixed(
    workers,
    "steps.ts",
    args,
    options,
  );
  expect(failure, [...args, ...warnings].join("\n")).toBe("no error");
  const all = printed.map((line) => JSON.parse(line));
  const reports = times(workers, (rank) => all.findLast((it) => it.rank === rank));
  expect(reports.map((it) => it?.state)).toEqual(times(workers, () => answerOf(workers)));
  return { reports, warnings, starts };
}
