/** Files, pipes and standard input as sources. */
import { host } from "../../../../ffi/host/host.ts";
import type { OpenFile } from "../../../../ffi/host/interface.ts";
import { DataError } from "../../../base/errors.ts";
import type { OpenSource, Source } from "./source.ts";
import { spool } from "./spool.ts";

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
  let file: OpenFile | undefined;
  try {
    if (path === STANDARD_INPUT) {
      return { ...await spool(name, host.files.standardInput(), cacheDir), once: true };
    }
    file = await host.files.open(path);
    if (file.kind === "file") return fileSource(path, file);
    const kept = await spool(path, piecesOf(file), cacheDir);
    await file.close();
    return { ...kept, once: true };
  } catch (error) {
    await file?.close();
    const reason = REASONS[(error as { code?: string } | undefined)?.code ?? ""];
    throw reason
      ? new DataError(`Cannot read ${name}: ${reason}.`, {
        code: "cannot_read",
        file: name,
        cause: error,
      })
      : error;
  }
}

/** Opens `path` for as long as `use` runs. */
export async function withSource<T>(path: string, use: (source: Source) => Promise<T>): Promise<T> {
  await using source = await openSource(path);
  return await use(source);
}

function fileSource(path: string, file: OpenFile): OpenSource {
  const { size } = file;
  async function read(start: number, end: number, room?: ArrayBuffer) {
    const length = Math.max(0, Math.min(end, size) - start);
    const bytes = new Uint8Array(room ?? new ArrayBuffer(length), 0, length);
    for (let done = 0; done < bytes.length;) {
      const bytesRead = await file.read(bytes.subarray(done), start + done);
      if (bytesRead === 0) {
        throw new DataError(`${path} became shorter while it was being read.`, {
          code: "cannot_read",
          file: path,
        });
      }
      done += bytesRead;
    }
    return bytes;
  }
  return { path, size, read, once: false, [Symbol.asyncDispose]: () => file.close() };
}

async function* piecesOf(pipe: OpenFile): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(1 << 16);
  for (;;) {
    const bytesRead = await pipe.read(buffer);
    if (bytesRead === 0) return;
    yield buffer.slice(0, bytesRead);
  }
}
