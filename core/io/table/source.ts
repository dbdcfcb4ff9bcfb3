import { Buffer } from "node:buffer";
import { type FileHandle, open } from "node:fs/promises";
import { DataError } from "../../errors.ts";

/** The bytes of a file, which a reader may visit in any order and more than once. */
export interface Source {
  readonly path: string;
  readonly size: number;
  /** The bytes from `start` up to `end`, or up to the end of the file, in a buffer of their own. */
  read(start: number, end: number): Promise<Uint8Array<ArrayBuffer>>;
}

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file. Check the path",
  ENOTDIR: "there is no such file. Check the path",
  EISDIR: "it is a folder. Give the path of a file",
  EACCES: "permission is denied. Check who may read the file",
  EPERM: "permission is denied. Check who may read the file",
};

/** Opens `path` for as long as `use` runs. */
export async function withSource<T>(path: string, use: (source: Source) => Promise<T>): Promise<T> {
  let file: FileHandle | undefined;
  try {
    file = await open(path, "r");
    const stats = await file.stat();
    return await use(stats.isFile() ? fileSource(path, file, stats.size) : await drain(path, file));
  } catch (error) {
    const reason = REASONS[(error as NodeJS.ErrnoException | undefined)?.code ?? ""];
    throw reason ? new DataError(`Cannot read ${path}: ${reason}.`, { cause: error }) : error;
  } finally {
    await file?.close();
  }
}

function fileSource(path: string, file: FileHandle, size: number): Source {
  async function read(start: number, end: number) {
    const bytes = new Uint8Array(Math.max(0, Math.min(end, size) - start));
    for (let done = 0; done < bytes.length;) {
      const { bytesRead } = await file.read(bytes, done, bytes.length - done, start + done);
      if (bytesRead === 0) throw new DataError(`${path} became shorter while it was being read.`);
      done += bytesRead;
    }
    return bytes;
  }
  return { path, size, read };
}

/** A pipe gives its bytes only once, so they are kept. */
async function drain(path: string, file: FileHandle): Promise<Source> {
  const pieces: Uint8Array[] = [];
  const buffer = new Uint8Array(1 << 16);
  for (;;) {
    const { bytesRead } = await file.read(buffer, 0, buffer.length, null);
    if (bytesRead === 0) break;
    pieces.push(buffer.slice(0, bytesRead));
  }
  const bytes = Buffer.concat(pieces.splice(0));
  const read = (start: number, end: number) =>
    Promise.resolve(new Uint8Array(bytes.subarray(start, end)));
  return { path, size: bytes.length, read };
}
