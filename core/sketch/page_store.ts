import { type Args, NONE } from "../../ffi/kernels.ts";
import { adviseHugePages } from "../../ffi/memory.ts";
import type { CacheFile } from "../base/cache_file.ts";
import type { Context } from "../base/context.ts";

/** Waking another thread costs more than copying a smaller page, which the system has read ahead. */
const LEAST_BACKGROUND_BYTES = 2 * 2 ** 20;

/** Keeps the pages that fit the budget in memory, and the rest in a file. */
export class PageStore {
  readonly #resident: Page[] = [];
  /** Where the file has each of the other pages. */
  readonly #offsets: number[] = [];
  /** One is in use while the next page is read into the other. */
  readonly #buffers: Uint8Array[] = [];
  readonly #file: CacheFile | undefined;

  /** `fill` writes the cells of a page. */
  constructor(
    readonly shapes: readonly PageShape[],
    { spill }: Context,
    fill: (shape: PageShape, cells: Uint8Array) => Page,
  ) {
    let room = spill?.residentBytes ?? Infinity;
    for (const shape of shapes) {
      if ((room -= shape.bytes) >= 0) {
        this.#resident.push(fill(shape, adviseHugePages(new Uint8Array(shape.bytes))));
        continue;
      }
      if (!this.#file) {
        this.#file = spill!.open();
        const largest = shapes.reduce((most, { bytes }) => Math.max(most, bytes), 0);
        this.#buffers = [0, 1].map(() => adviseHugePages(new Uint8Array(largest)));
      }
      this.#offsets.push(
        this.#file.append(fill(shape, this.#buffers[0].subarray(0, shape.bytes)).cells),
      );
    }
  }

  /** The page, if there is only one and it is in memory. */
  get only(): Page | undefined {
    return this.shapes.length === 1 ? this.#resident[0] : undefined;
  }

  /** Visits every page in order. A page from the file is valid only during its visit. */
  async forEach(visit: (page: Page, index: number) => void): Promise<void> {
    let reading = this.#load(0);
    try {
      this.#resident.forEach(visit);
      for (let spilled = 0; reading; spilled++) {
        const page = await reading;
        reading = this.#load(spilled + 1);
        visit(page, this.#resident.length + spilled);
      }
    } finally {
      // After a failure, the file must not be closed under a read.
      await reading?.catch(() => {});
    }
  }

  close(): void {
    this.#file?.close();
  }

  #load(spilled: number): Promise<Page> | undefined {
    if (spilled >= this.#offsets.length) return undefined;
    const shape = this.shapes[this.#resident.length + spilled];
    const cells = this.#buffers[spilled % 2].subarray(0, shape.bytes);
    const page = { ...shape, cells, transposed: NONE.u8 };
    if (shape.bytes >= LEAST_BACKGROUND_BYTES) {
      return this.#file!.read(cells, this.#offsets[spilled]).then(() => page);
    }
    this.#file!.readSync(cells, this.#offsets[spilled]);
    return Promise.resolve(page);
  }
}

export type Page = Args<"binRows">["page"] & { readonly firstRow: number };

/** A page apart from its cells. */
export type PageShape = Omit<Page, "cells" | "transposed"> & { readonly bytes: number };
