/** Binned rows, in pages of bounded size; see zig/page.zig. */
import { kernels, NONE } from "../../ffi/kernels.ts";
import { adviseHugePages } from "../../ffi/memory.ts";
import type { Context } from "../base/context.ts";
import { firstAbove } from "../base/search.ts";
import type { Features } from "../data/features.ts";
import { binCount, type Cuts } from "./cuts.ts";
import { type PageShape, PageStore } from "./page_store.ts";

export interface Binned {
  readonly cuts: Cuts;
  readonly pages: PageStore;
  /** For sparse pages that leave out zeros, each feature's bin of zero. Otherwise empty. */
  readonly zeroBins: Uint32Array;
}

/** There is always a page, even for a worker without rows. */
export function binFeatures(features: Features, cuts: Cuts, context: Context): Binned {
  const { offsets, lows } = cuts;
  const shapes: PageShape[] = [];
  let rows = 0;
  do {
    shapes.push(shapeAt(features, cuts, rows, context));
    rows += shapes.at(-1)!.rows;
  } while (rows < features.rows);
  const transposedBytes = ({ bytes, cellBytes }: PageShape): number =>
    features.sparse ? 4 * (binCount(cuts) + 1 + bytes / cellBytes) : bytes;
  const transpose =
    shapes.reduce((sum, shape) => sum + transposedBytes(shape), 0) <= context.transposeBytes;

  const pages = new PageStore(shapes, context, (shape, cells) => {
    const page = {
      ...shape,
      cells,
      transposed: adviseHugePages(new Uint8Array(transpose ? transposedBytes(shape) : 0)),
    };
    for (const { first, block } of features.blocks(page.firstRow, page.firstRow + page.rows)) {
      kernels().binRows({
        block,
        page,
        firstRow: first - page.firstRow,
        lows,
        threads: context.threads,
      });
    }
    if (transpose && features.sparse) kernels().indexBins({ page });
    return page;
  });

  const zeroBins = features.sparse && features.absent === 0
    ? offsets.subarray(0, -1).map((start, feature) =>
      Math.max(firstAbove(lows, start, offsets[feature + 1], 0) - 1 - start, 0)
    )
    : NONE.u32;
  return { cuts, pages, zeroBins };
}

function shapeAt(features: Features, cuts: Cuts, firstRow: number, context: Context): PageShape {
  const highest = features.sparse ? binCount(cuts) - 1 : cuts.highestBin;
  const cellBytes = highest < 2 ** 8 ? 1 : highest < 2 ** 16 ? 2 : 4;
  const room = Math.floor(context.pageBytes / cellBytes);
  const atLeastOne = (fitting: number): number =>
    Math.min(Math.max(fitting, 1), features.rows - firstRow);
  const shape = { firstRow, cellBytes, offsets: cuts.offsets };
  if (!features.sparse) {
    const rows = atLeastOne(Math.floor(room / features.columns));
    return { ...shape, rows, bytes: rows * features.columns * cellBytes, rowStarts: NONE.u32 };
  }
  const starts = features.matrix.rowStarts.subarray(firstRow);
  const rows = atLeastOne(firstAbove(starts, 0, starts.length, starts[0] + room) - 1);
  const rowStarts = starts.subarray(0, rows + 1).map((start) => start - starts[0]);
  return { ...shape, rows, bytes: rowStarts[rows] * cellBytes, rowStarts };
}
