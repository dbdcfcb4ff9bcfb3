import type { Stats } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import type { Writable } from "node:stream";
import type { Pieces } from "./interface.ts";
import { builtin } from "./runtime.ts";

/**
 * Writes a file so that a reader, or a crash, meets either the old content or all of the new.
 * A symbolic link is followed and kept, as are the old file's permissions. A pipe or a device
 * cannot be replaced, so it is written to directly.
 */
export async function replaceFile(path: string, pieces: Pieces): Promise<void> {
  const { rename, rm } = builtin("node:fs/promises");
  const stream = standardStream(path);
  if (stream) return await writeToStream(stream, pieces);
  const old = await inspect(path);
  if (old && !old.isFile()) return await withFile(path, "w", (file) => append(file, pieces));

  const target = await followLinks(path);
  const temporary = temporaryBeside(target);
  try {
    await withFile(temporary, "wx", async (file) => {
      if (old) await file.chmod(old.mode & 0o777);
      await append(file, pieces);
      await file.sync();
    });
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    throw error;
  }
}

export async function checkReplaceable(path: string): Promise<void> {
  const { rm } = builtin("node:fs/promises");
  if (standardStream(path)) return;
  const old = await inspect(path);
  if (old && !old.isFile()) return;
  const temporary = temporaryBeside(await followLinks(path));
  await withFile(temporary, "wx", () => Promise.resolve());
  await rm(temporary);
}

/** Writes each piece once the one before it has left the process. */
async function writeToStream(stream: Writable, pieces: Pieces): Promise<void> {
  for await (const piece of pieces) {
    await new Promise<void>((done, fail) => {
      stream.write(piece, (error) => error ? fail(error) : done());
    });
  }
}

/** These names may lead to a file that the shell holds open, which a rename would orphan. */
function standardStream(path: string): Writable | undefined {
  if (path === "/dev/stdout" || path === "/dev/fd/1") return builtin("node:process").stdout;
  if (path === "/dev/stderr" || path === "/dev/fd/2") return builtin("node:process").stderr;
}

/** What is at `path` now, if anything. */
async function inspect(path: string): Promise<Stats | undefined> {
  const { stat } = builtin("node:fs/promises");
  const old = await stat(path).catch((error) => {
    if (error.code !== "ENOENT") throw error;
    return undefined;
  });
  if (old?.isDirectory() || path.endsWith("/")) {
    throw Object.assign(new Error(`${path} is a folder.`), { code: "EISDIR" });
  }
  return old;
}

/** Unlike `realpath`, this also follows a link whose target is yet to be made. */
async function followLinks(path: string): Promise<string> {
  const { readlink, realpath } = builtin("node:fs/promises");
  const { dirname, resolve } = builtin("node:path");
  const next = await readlink(path).catch(() => undefined);
  return next === undefined ? path : followLinks(resolve(await realpath(dirname(path)), next));
}

/** A rename is atomic only within one file system. The name is short, so that it always fits. */
function temporaryBeside(target: string): string {
  const { dirname, join } = builtin("node:path");
  return join(dirname(target), `.copse-${crypto.randomUUID()}.tmp`);
}

async function withFile(path: string, flags: string, use: (file: FileHandle) => Promise<void>) {
  const { open } = builtin("node:fs/promises");
  const file = await open(path, flags);
  try {
    await use(file);
  } finally {
    await file.close();
  }
}

async function append(file: FileHandle, pieces: Pieces): Promise<void> {
  const encoder = new TextEncoder();
  for await (const piece of pieces) {
    const bytes = typeof piece === "string" ? encoder.encode(piece) : piece;
    for (let done = 0; done < bytes.length;) {
      done += (await file.write(bytes, done, bytes.length - done)).bytesWritten;
    }
  }
}
