export const STEPS = 4;

export const mix = (sum: number, root: number, ranks: number) => (31 * sum + root + ranks) % 10_007;

/** The state that steps.ts ends with, worked out without a job. */
export function answerOf(workers: number): number {
  const ranks = workers * (workers - 1) / 2;
  let state = 7;
  for (let step = 0; step < STEPS; step++) {
    state = mix(workers * state + ranks, step % workers, ranks);
  }
  return state;
}
