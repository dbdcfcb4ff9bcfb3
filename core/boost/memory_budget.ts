/** Shares a memory budget among the parts of training. */
import { CacheFile } from "../base/cache_file.ts";
import { type Context, MIB } from "../base/context.ts";
import { UsageError } from "../base/errors.ts";
import { folderOf } from "../base/path.ts";
import { show } from "../base/text.ts";
import type { DatasetData } from "../data/dataset_data.ts";

/** Options of {@link train} for data that is larger than memory. */
export interface MemoryOptions {
  /** Bytes, or text such as "512MB" or "2GiB". Binned rows beyond it spill to disk. */
  readonly memory?: number | string;
  /** The folder that they spill to. By default, the system's temporary one. */
  readonly cacheDir?: string | URL;
}

const LEAST_BYTES = 64 * 1024;

/** "1MB" is a million bytes. "1MiB" is 2^20, and so is "1M", as it is for Docker and Slurm. */
export function parseSize(given: unknown): number {
  const [, number, prefix = "", unit = ""] =
    /^\s*(\d+\.?\d*)\s*([kmgt])?(i?b?)\s*$/i.exec(String(given)) ?? [];
  const power = " kmgt".indexOf(prefix.toLowerCase());
  const bytes = Math.floor(Number(number) * (unit.toLowerCase() === "b" ? 1000 : 1024) ** power);
  if (bytes >= LEAST_BYTES) return bytes;
  throw new UsageError(
    (option) =>
      `${option("memory")}: expected a size of at least 64KiB, such as 512MB or 2GiB, ` +
      `found ${show(given)}.`,
    { code: "bad_option" },
  );
}

/** Its files last until it is disposed of. */
export class MemoryBudget {
  readonly setting: Partial<Context> = {};
  readonly #files: CacheFile[] = [];

  constructor({ memory, cacheDir }: MemoryOptions, { store }: DatasetData) {
    const folder = folderOf(cacheDir);
    if (store.kind === "columns" && store.file) this.setting = { transposeBytes: 0 };
    if (memory === undefined) return;
    const bytes = parseSize(memory);
    const open = (): CacheFile => this.#files[this.#files.push(new CacheFile(folder)) - 1];
    // A bad folder is found now, rather than after the sketch.
    open().close();
    this.setting = {
      pageBytes: Math.min(Math.floor(bytes / 8), 16 * MIB),
      transposeBytes: 0,
      batchBytes: Math.min(bytes / 8, 32 * MIB),
      histogramBytes: Math.min(bytes / 4, 512 * MIB),
      spill: { residentBytes: bytes * 3 / 8, open },
    };
  }

  [Symbol.dispose](): void {
    for (const file of this.#files) file.close();
  }
}
