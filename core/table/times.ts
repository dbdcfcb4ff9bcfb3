/** Times as binary formats store them. */

export const DAY_MS = 86_400_000;

/** Fine units can exceed 2^53, so whole milliseconds are split off before anything is rounded. */
export function millisOf(ticks: bigint, ticksPerMs: bigint): number {
  return Number(ticks / ticksPerMs) + Number(ticks % ticksPerMs) / Number(ticksPerMs);
}

/** As text files spell it, so that a date is the same category in every format. */
export function spellDate(millis: number): string {
  return new Date(millis).toJSON()?.replace("T00:00:00.000Z", "") ?? String(millis);
}
