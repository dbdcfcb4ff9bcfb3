/** Files for data that does not fit in memory. */
import { randomUUID } from "node:crypto";
import { closeSync, openSync, read, readSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { DataError, UsageError } from "../errors.ts";
import { explainWriteFailure } from "./atomic_write.ts";
import { bytesOf } from "./bytes.ts";

const readAsync = promisify(read);
const forgotten = new FinalizationRegistry<number>((descriptor) => closeSync(descriptor));

/**
 * A file that loses its name as soon as it is made. The system frees it when it is closed, which
 * also happens however the process ends, so nothing can be left behind.
 */
export class CacheFile {
  readonly #place: string;
  #descriptor: number | undefined;
  #size = 0;

  constructor(folder: string = tmpdir()) {
    this.#place = `the cache in ${folder}`;
    const path = join(folder, `copse-${randomUUID()}.cache`);
    this.#descriptor = this.#explaining(() => openSync(path, "wx+", 0o600));
    forgotten.register(this, this.#descriptor, this);
    unlinkSync(path);
  }

  get size(): number {
    return this.#size;
  }

  /** Returns where the bytes start. */
  append(data: ArrayBufferView): number {
    const bytes = bytesOf(data)!;
    const start = this.#size;
    for (let done = 0; done < bytes.length;) {
      done += this.#explaining(() =>
        writeSync(this.#open(), bytes, done, bytes.length - done, start + done)
      );
    }
    this.#size += bytes.length;
    return start;
  }

  readSync(into: ArrayBufferView, start: number): void {
    const bytes = bytesOf(into)!;
    for (let done = 0; done < bytes.length;) {
      done += this.#some(readSync(this.#open(), bytes, done, bytes.length - done, start + done));
    }
  }

  /** Reads on another thread, while this one computes. */
  async read(into: ArrayBufferView, start: number): Promise<void> {
    const bytes = bytesOf(into)!;
    for (let done = 0; done < bytes.length;) {
      done += this.#some(
        (await readAsync(this.#open(), bytes, done, bytes.length - done, start + done)).bytesRead,
      );
    }
  }

  close(): void {
    if (this.#descriptor === undefined) return;
    forgotten.unregister(this);
    closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }

  #open(): number {
    if (this.#descriptor !== undefined) return this.#descriptor;
    throw new UsageError("The dataset has been closed, and its rows are gone.");
  }

  #some(bytesRead: number): number {
    if (bytesRead > 0) return bytesRead;
    throw new DataError(`Cannot read ${this.#place}: it has become shorter.`);
  }

  #explaining<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw explainWriteFailure(this.#place, error);
    }
  }
}
