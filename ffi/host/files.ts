/** The files of Deno and Bun. */
import type { Files, FileStatus } from "./interface.ts";
import { checkReplaceable, replaceFile } from "./replace_file.ts";
import { builtin } from "./runtime.ts";

export const files: Files = {
  pathOf: (url) => builtin("node:url").fileURLToPath(url),

  async stat(path) {
    try {
      return statusOf(await builtin("node:fs/promises").stat(path));
    } catch (error) {
      const { code = "" } = error as { code?: string };
      if (["ENOENT", "ENOTDIR", "ENAMETOOLONG"].includes(code)) return undefined;
      throw error;
    }
  },

  glob: (pattern) => Array.fromAsync(builtin("node:fs/promises").glob(pattern)),
  list: (folder) => builtin("node:fs/promises").readdir(folder),
  read: (path) => builtin("node:fs/promises").readFile(path),

  async open(path) {
    const file = await builtin("node:fs/promises").open(path, "r");
    try {
      return {
        ...statusOf(await file.stat()),
        read: async (into, position) =>
          (await file.read(into, 0, into.length, position ?? null)).bytesRead,
        close: () => file.close(),
      };
    } catch (error) {
      await file.close();
      throw error;
    }
  },

  standardInput: () => builtin("node:process").stdin,
  replace: replaceFile,
  checkReplaceable,
  temporaryFolder: () => builtin("node:os").tmpdir(),

  scratch(folder) {
    const fs = builtin("node:fs");
    const path = builtin("node:path").join(folder, `copse-${crypto.randomUUID()}.cache`);
    const file = fs.openSync(path, "wx+", 0o600);
    fs.unlinkSync(path);
    return {
      write: (bytes, position) => fs.writeSync(file, bytes, 0, bytes.length, position),
      readSync: (into, position) => fs.readSync(file, into, 0, into.length, position),
      read: (into, position) =>
        new Promise((done, fail) =>
          fs.read(file, into, 0, into.length, position, (error, n) => error ? fail(error) : done(n))
        ),
      close: () => fs.closeSync(file),
    };
  },
};

function statusOf(stats: { size: number; isFile(): boolean; isDirectory(): boolean }): FileStatus {
  return {
    kind: stats.isFile() ? "file" : stats.isDirectory() ? "folder" : "other",
    size: stats.size,
  };
}
