import { type FileHandle, open } from "node:fs/promises";
import process from "node:process";
import { DataError } from "../../errors.ts";
import { spool } from "./spool.ts";

/** The bytes of a file, which a reader may visit in any order and more than once. */
export interface Source {
  /** What messages call it. */
  readonly path: string;
  readonly size: number;
  /** Its position among the files of one table. */
  readonly part?: number;
  /** For a format that has blocks of rows: read those whose middle lies between these fractions of all rows. */
  readonly share?: readonly [from: number, to: number];
  /** For a part of a text file that passes for a file: all of it. */
  readonly whole?: Source;
  /** The bytes from `start` up to `end`, or up to the end of the file, in a buffer of their own. */
  read(start: number, end: number): Promise<Uint8Array<ArrayBuffer>>;
}

export interface OpenSource extends Source, AsyncDisposable {
  /** True for a pipe: opening its path again would not give these bytes. */
  readonly once: boolean;
}

export const STANDARD_INPUT = "-";

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file. Check the path",
  ENOTDIR: "there is no such file. Check the path",
  EISDIR: "it is a folder. Give the path of a file, or a pattern such as FOLDER/*.csv",
  EACCES: "permission is denied. Check who may read the file",
  EPERM: "permission is denied. Check who may read the file",
};

/** What messages call a path. */
function nameOfPath(path: string): string {
  return path === STANDARD_INPUT ? "standard input" : path;
}

/** A pipe gives its bytes only once, so they are kept: in `cacheDir`, if they are many. */
export async function openSource(path: string, cacheDir?: string): Promise<OpenSource> {
  const name = nameOfPath(path);
  let file: FileHandle | undefined;
  try {
    if (path === STANDARD_INPUT) {
      return { ...await spool(name, process.stdin, cacheDir), once: true };
    }
    file = await open(path, "r");
    const stats = await file.stat();
    if (stats.isFile()) return fileSource(path, file, stats.size);
    const kept = await spool(path, piecesOf(file), cacheDir);
    await file.close();
    return { ...kept, once: true };
  } catch (error) {
    await file?.close();
    const reason = REASONS[(error as NodeJS.ErrnoException | undefined)?.code ?? ""];
    throw reason ? new DataError(`Cannot read ${name}: ${reason}.`, { cause: error }) : error;
  }
}

/** Opens `path` for as long as `use` runs. */
export async function withSource<T>(path: string, use: (source: Source) => Promise<T>): Promise<T> {
  await using source = await openSource(path);
  return await use(source);
}

function fileSource(path: string, file: FileHandle, size: number): OpenSource {
  async function read(start: number, end: number) {
    const bytes = new Uint8Array(Math.max(0, Math.min(end, size) - start));
    for (let done = 0; done < bytes.length;) {
      const { bytesRead } = await file.read(bytes, done, bytes.length - done, start + done);
      if (bytesRead === 0) throw new DataError(`${path} became shorter while it was being read.`);
      done += bytesRead;
    }
    return bytes;
  }
  return { path, size, read, once: false, [Symbol.asyncDispose]: () => file.close() };
}

async function* piecesOf(pipe: FileHandle): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(1 << 16);
  for (;;) {
    const { bytesRead } = await pipe.read(buffer, 0, buffer.length, null);
    if (bytesRead === 0) return;
    yield buffer.slice(0, bytesRead);
  }
}
