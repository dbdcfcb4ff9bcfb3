/** Chooses the cells that a tree's histograms are filled from; see zig/grow/columns.zig. */
import { kernels, NONE } from "../../../ffi/kernels.ts";
import { adviseHugePages } from "../../../ffi/memory.ts";
import { binsOf } from "../../sketch/cuts.ts";
import type { Page } from "../../sketch/page_store.ts";
import type { Binned } from "../../sketch/pages.ts";

export interface Cells {
  /** `Feature` records of zig/tree/chooser.zig. */
  readonly features: Uint32Array;
  /** Empty where the page itself is read. */
  readonly bundles: Uint8Array;
}

const FEATURE_WORDS = 6;
const NO_BIN = 2 ** 32 - 1;
const JOINT_BINS = 256;
/** With fewer rows for each leaf, taking joint bins apart costs more than they save. */
const ROWS_TO_JOIN = 256;
/** A copy of the page must save at least a fifth of the additions. */
const WIDEST_COPY = 0.8;

export class Bundler {
  #room: Uint8Array = NONE.u8;
  /** Of all features, which is the same for every tree. */
  #ofAll: Cells | undefined;

  /** A tree has at most `leaves`. */
  constructor(
    private readonly binned: Binned,
    private readonly page: Page,
    private readonly leaves: number,
    private readonly threads: number,
  ) {}

  /** `sample` rises. The result is valid until the next call. */
  of(sample: readonly number[]): Cells {
    const all = this.binned.cuts.categorical.length;
    if (sample.length === all) return this.#ofAll ??= this.#make(sample);
    this.#ofAll = undefined;
    return this.#make(sample);
  }

  #make(sample: readonly number[]): Cells {
    const { page, threads, binned: { cuts } } = this;
    const copies = page.cellBytes === 1 && page.rowStarts.length === 0 &&
      page.transposed.length > 0;
    const columns = copies ? this.#columns(sample) : undefined;
    if (!columns || columns.length > WIDEST_COPY * cuts.categorical.length) {
      const features = new Uint32Array(FEATURE_WORDS * sample.length);
      sample.forEach((id, i) => this.#describe(features, i, id, cuts.offsets[id], id));
      return { features, bundles: NONE.u8 };
    }
    const features = new Uint32Array(FEATURE_WORDS * sample.length);
    let [index, start] = [0, 0];
    columns.forEach((members, column) => {
      for (const id of members) {
        this.#describe(features, index++, id, start, column);
        start += binsOf(cuts, id) + 1;
      }
    });
    const bytes = page.rows * 8 * Math.ceil(columns.length / 8);
    if (this.#room.length < bytes) this.#room = adviseHugePages(new Uint8Array(bytes));
    kernels().bundleFeatures({ page, features, bundles: this.#room, threads });
    return { features, bundles: this.#room };
  }

  /** Each column starts with the largest feature that is left, and is filled up with the smallest. */
  #columns(sample: readonly number[]): number[][] {
    if (this.page.rows < ROWS_TO_JOIN * this.leaves) return sample.map((id) => [id]);
    const digits = (id: number): number => binsOf(this.binned.cuts, id) + 1;
    const left = sample.toSorted((a, b) => digits(b) - digits(a));
    const columns: number[][] = [];
    for (const first of left) {
      const members = [first];
      let product = digits(first);
      while (left.length > columns.length + 1 && product * digits(left.at(-1)!) <= JOINT_BINS) {
        product *= digits(left.at(-1)!);
        members.push(left.pop()!);
      }
      columns.push(members);
    }
    return columns;
  }

  #describe(out: Uint32Array, index: number, id: number, start: number, column: number): void {
    const { cuts, zeroBins } = this.binned;
    let at = FEATURE_WORDS * index;
    out[at++] = id;
    out[at++] = start;
    out[at++] = binsOf(cuts, id);
    out[at++] = cuts.categorical[id];
    out[at++] = zeroBins.length > 0 ? zeroBins[id] : NO_BIN;
    out[at] = column;
  }
}
