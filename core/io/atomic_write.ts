import { randomUUID } from "node:crypto";
import type { Stats } from "node:fs";
import { type FileHandle, open, readlink, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import process from "node:process";
import type { Writable } from "node:stream";
import { DataError } from "../errors.ts";

type Piece = string | Uint8Array;
type Pieces = Iterable<Piece> | AsyncIterable<Piece>;

/** What the system's error codes mean to someone who is saving a file. */
const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "its folder does not exist. Create the folder, or choose another path",
  ENOTDIR: "part of the path is a file, not a folder. Choose another path",
  EISDIR: "it is a folder. Give the name of a file",
  EACCES: "permission is denied. Choose a folder that you may write to",
  EPERM: "permission is denied. Choose a folder that you may write to",
  EROFS: "the file system is read-only. Choose another folder",
  ENOSPC: "the disk is full. Free some space, or choose another disk",
  EDQUOT: "the disk quota is used up. Free some space, or choose another disk",
  ENAMETOOLONG: "the name is too long. Choose a shorter one",
  ELOOP: "its symbolic links form a loop. Choose another path",
};

/**
 * Writes a file so that a reader, or a crash, meets either the old content or all of the new.
 * A symbolic link is followed and kept, as are the old file's permissions. A pipe or a device
 * cannot be replaced, so it is written to directly.
 */
export async function writeAtomically(path: string, content: Piece | Pieces): Promise<void> {
  const whole = typeof content === "string" || content instanceof Uint8Array;
  const pieces = whole ? [content] : content;
  await explainingFailure(path, async () => {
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
  });
}

/** Fails as `writeAtomically` would, so that a bad path is found before the work is done. */
export async function checkWritable(path: string): Promise<void> {
  await explainingFailure(path, async () => {
    if (standardStream(path)) return;
    const old = await inspect(path);
    if (old && !old.isFile()) return;
    const temporary = temporaryBeside(await followLinks(path));
    await withFile(temporary, "wx", () => Promise.resolve());
    await rm(temporary);
  });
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
  if (path === "/dev/stdout" || path === "/dev/fd/1") return process.stdout;
  if (path === "/dev/stderr" || path === "/dev/fd/2") return process.stderr;
}

/** What is at `path` now, if anything. */
async function inspect(path: string): Promise<Stats | undefined> {
  if (path === "") throw new DataError("Cannot write a file with an empty name.");
  const old = await stat(path).catch((error) => {
    if (error.code !== "ENOENT") throw error;
    return undefined;
  });
  if (old?.isDirectory() || path.endsWith("/")) {
    throw new DataError(`Cannot write ${path}: ${REASONS.EISDIR}.`);
  }
  return old;
}

/** Unlike `realpath`, this also follows a link whose target is yet to be made. */
async function followLinks(path: string): Promise<string> {
  const next = await readlink(path).catch(() => undefined);
  return next === undefined ? path : followLinks(resolve(await realpath(dirname(path)), next));
}

/** A rename is atomic only within one file system. The name is short, so that it always fits. */
function temporaryBeside(target: string): string {
  return join(dirname(target), `.copse-${randomUUID()}.tmp`);
}

async function withFile(path: string, flags: string, use: (file: FileHandle) => Promise<void>) {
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

async function explainingFailure(path: string, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    throw explainWriteFailure(path, error);
  }
}

/** The error in words, if it is one that a user can mend. */
export function explainWriteFailure(what: string, error: unknown): unknown {
  const reason = REASONS[(error as NodeJS.ErrnoException | undefined)?.code ?? ""];
  return reason ? new DataError(`Cannot write ${what}: ${reason}.`, { cause: error }) : error;
}
