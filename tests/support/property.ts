import fc from "fast-check";
import { Random } from "./random.ts";

/**
 * Checks a property for 0, 1 and each of the `large` sizes, and then for `runs` small ones. Bulk
 * data comes from a drawn seed, since fast-check is slow to make and shrink long arrays.
 */
export function forSizes(
  { large = [] as number[], runs = 12, small = 150 },
  property: (size: number, random: Random) => void,
): void {
  const examples = [0, 1, ...large].map((size, i): [number, number] => [size, size + i]);
  fc.assert(
    fc.property(fc.nat(small), fc.noShrink(fc.nat()), (size, seed) => {
      property(size, new Random(seed));
    }),
    { seed: 1, examples, numRuns: examples.length + runs, unbiased: true, endOnFailure: true },
  );
}

/** Checks a property that has to wait, once for each of `runs` drawn seeds. */
export function forSeeds(runs: number, property: (random: Random) => Promise<void>): Promise<void> {
  return fc.assert(
    fc.asyncProperty(fc.nat(), (seed) => property(new Random(seed))),
    { seed: 1, numRuns: runs, unbiased: true, endOnFailure: true },
  );
}
