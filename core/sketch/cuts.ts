import { wordsFor } from "../base/bit_set.ts";

/** The bins of all features, in the order of a histogram; see zig/page.zig. */
export interface Cuts {
  /** Where each feature's bins start, and where the last ends. */
  readonly offsets: Uint32Array;
  /** The lowest value of each bin. A feature's last bin, for missing values, has infinity. */
  readonly lows: Float32Array;
  readonly categorical: Uint8Array;
  /** The highest bin that a cell of a dense page can hold. */
  readonly highestBin: number;
}

export function binCount({ lows }: Cuts): number {
  return lows.length;
}

/** Without the bin for missing values. */
export function binsOf({ offsets }: Cuts, feature: number): number {
  return offsets[feature + 1] - offsets[feature] - 1;
}

/** The words of a bit set that can hold the categories of any one feature. */
export function categoryWords(cuts: Cuts): number {
  return cuts.categorical.reduce(
    (most, is, feature) => is ? Math.max(most, wordsFor(binsOf(cuts, feature))) : most,
    0,
  );
}

/**
 * The threshold that sends the bins below `bin` left. Before the first bin and after the last it is
 * infinite, so that a split on presence also holds for values that training has not seen.
 */
export function thresholdOf({ offsets, lows }: Cuts, feature: number, bin: number): number {
  return bin === 0 ? -Infinity : lows[offsets[feature] + bin];
}
