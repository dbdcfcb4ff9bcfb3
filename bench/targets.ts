import type { Target } from "./contest.ts";
import { REFERENCE } from "./libraries.ts";
import { least, type Standing, type Standings } from "./standings.ts";

/** A target for speed in words, or nothing if there is none. */
export function speedTarget({ reference, fastest }: Target): string {
  return [reference && `${reference}× ${REFERENCE}`, fastest && `${fastest}× fastest`]
    .filter(Boolean).join(", ");
}

/** The longest that Copse may take and meet its target. */
export function targetSeconds(standings: Standings): number | undefined {
  const { contest: { target }, referenceSeconds, fastestSeconds } = standings;
  return least([
    ratio(referenceSeconds, target.reference),
    ratio(fastestSeconds, target.fastest),
  ]);
}

export function ratio(above?: number, below?: number): number | undefined {
  return above === undefined || below === undefined ? undefined : above / below;
}

/**
 * Whether Copse passes on every runtime. `margin` is at least 1 for a pass. Nothing is decided
 * while a library is unmeasured, and nothing passes with a worse loss or other scores.
 */
export function verdict(
  { all, copse }: Standings,
  margin: (standing: Standing) => number | undefined,
): string {
  if (all.some(({ result }) => !result) || copse.some((each) => margin(each) === undefined)) {
    return "incomplete";
  }
  const passed = copse.filter((each) => each.finish?.counts && margin(each)! >= 1);
  if (passed.length === 0) return "no";
  return passed.length === copse.length ? "yes" : `only ${passed[0].library.name}`;
}
