import { host } from "../../ffi/host/host.ts";
import { UsageError } from "./errors.ts";
import { show } from "./text.ts";

export function pathOf(path: string | URL): string {
  if (typeof path === "string") return path;
  if (path instanceof URL && path.protocol === "file:") return host.files.pathOf(path);
  throw new UsageError(
    `Expected the path of a file, found ${show(path instanceof URL ? path.href : path)}.`,
    { code: "bad_argument" },
  );
}

export function folderOf(path: string | URL | undefined): string | undefined {
  return path === undefined ? undefined : pathOf(path);
}
