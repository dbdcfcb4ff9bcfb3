/** Binned rows, in pages of bounded size; see zig/page.zig. */
import { type Args, kernels, NONE } from "../../ffi/kernels.ts";
import type { Context } from "../context.ts";
import { scattered } from "../memory.ts";
import { type Cuts, slotCount } from "../sketch/cuts.ts";
import { firstAbove } from "../sketch/distribution.ts";
import type { Features } from "./features.ts";

export type Page = Args<"binRows">["page"] & { readonly firstRow: number };

export interface Binned {
  readonly cuts: Cuts;
  readonly pages: readonly Page[];
  /** For sparse pages that leave out zeros, each feature's bin of zero. Otherwise empty. */
  readonly zeroBins: Uint32Array;
}

/** There is always a page, even for a worker without rows. */
export function binFeatures(features: Features, cuts: Cuts, context: Context): Binned {
  const { offsets, lows } = cuts;
  const { threads } = context;
  const pages: Page[] = [];
  let firstRow = 0;
  do {
    const page = emptyPage(features, cuts, firstRow, context);
    for (const { first, block } of features.blocks(firstRow, firstRow + page.rows)) {
      kernels().binRows({ block, page, firstRow: first - firstRow, lows, threads });
    }
    pages.push(page);
    firstRow += page.rows;
  } while (firstRow < features.rows);

  const zeroBins = features.sparse && features.absent === 0
    ? offsets.subarray(0, -1).map((start, feature) =>
      Math.max(firstAbove(lows, start, offsets[feature + 1], 0) - 1 - start, 0)
    )
    : NONE.u32;
  return { cuts, pages, zeroBins };
}

function emptyPage(features: Features, cuts: Cuts, firstRow: number, context: Context): Page {
  const highest = features.sparse ? slotCount(cuts) - 1 : cuts.highestBin;
  const cellBytes = highest < 2 ** 8 ? 1 : highest < 2 ** 16 ? 2 : 4;
  const room = Math.floor(context.pageBytes / cellBytes);
  const page = (fitting: number): Omit<Page, "cells" | "transposed" | "rowStarts"> => {
    const rows = Math.min(Math.max(fitting, 1), features.rows - firstRow);
    return { firstRow, rows, cellBytes, offsets: cuts.offsets };
  };
  if (!features.sparse) {
    const shape = page(Math.floor(room / features.columns));
    const cells = scattered(new Uint8Array(shape.rows * features.columns * cellBytes));
    const transpose = features.rows * features.columns * cellBytes <= context.transposeBytes;
    const transposed = scattered(new Uint8Array(transpose ? cells.length : 0));
    return { ...shape, cells, transposed, rowStarts: NONE.u32 };
  }
  const starts = features.matrix.rowStarts.subarray(firstRow);
  const shape = page(firstAbove(starts, 0, starts.length, starts[0] + room) - 1);
  const rowStarts = starts.subarray(0, shape.rows + 1).map((start) => start - starts[0]);
  const cells = scattered(new Uint8Array(rowStarts[shape.rows] * cellBytes));
  return { ...shape, cells, transposed: NONE.u8, rowStarts };
}
