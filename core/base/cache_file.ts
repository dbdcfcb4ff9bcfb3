/** Files for data that does not fit in memory. */
import { host } from "../../ffi/host/host.ts";
import type { ScratchFile } from "../../ffi/host/interface.ts";
import { bytesOf } from "./bytes.ts";
import { DataError, UsageError } from "./errors.ts";
import { explainWriteFailure } from "./write_failure.ts";

const forgotten = new FinalizationRegistry<ScratchFile>((file) => file.close());

/**
 * A file that loses its name as soon as it is made. The system frees it when it is closed, which
 * also happens however the process ends, so nothing can be left behind.
 */
export class CacheFile {
  readonly #place: string;
  #file: ScratchFile | undefined;
  #size = 0;

  constructor(folder: string = host.files.temporaryFolder()) {
    this.#place = `the cache in ${folder}`;
    this.#file = this.#explaining(() => host.files.scratch(folder));
    forgotten.register(this, this.#file, this);
  }

  get size(): number {
    return this.#size;
  }

  /** Returns where the bytes start. */
  append(data: ArrayBufferView): number {
    const bytes = bytesOf(data)!;
    const start = this.#size;
    for (let done = 0; done < bytes.length;) {
      done += this.#explaining(() => this.#open().write(bytes.subarray(done), start + done));
    }
    this.#size += bytes.length;
    return start;
  }

  readSync(into: ArrayBufferView, start: number): void {
    const bytes = bytesOf(into)!;
    for (let done = 0; done < bytes.length;) {
      done += this.#some(this.#open().readSync(bytes.subarray(done), start + done));
    }
  }

  /** Reads on another thread, while this one computes. */
  async read(into: ArrayBufferView, start: number): Promise<void> {
    const bytes = bytesOf(into)!;
    for (let done = 0; done < bytes.length;) {
      done += this.#some(await this.#open().read(bytes.subarray(done), start + done));
    }
  }

  close(): void {
    if (this.#file === undefined) return;
    forgotten.unregister(this);
    this.#file.close();
    this.#file = undefined;
  }

  #open(): ScratchFile {
    if (this.#file !== undefined) return this.#file;
    throw new UsageError(
      "The dataset has been closed, and its rows are gone.",
      { code: "closed" },
    );
  }

  #some(bytesRead: number): number {
    if (bytesRead > 0) return bytesRead;
    throw new DataError(
      `Cannot read ${this.#place}: it has become shorter.`,
      { code: "cannot_read" },
    );
  }

  #explaining<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw explainWriteFailure(this.#place, error);
    }
  }
}
