import { DataError } from "./errors.ts";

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

/** The error in words, if it is one that a user can mend. */
export function explainWriteFailure(what: string, error: unknown, file?: string): unknown {
  const reason = REASONS[(error as { code?: string } | undefined)?.code ?? ""];
  return reason
    ? new DataError(
      `Cannot write ${what}: ${reason}.`,
      { code: "cannot_write", file, cause: error },
    )
    : error;
}
