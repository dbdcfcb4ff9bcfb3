import { fileURLToPath } from "node:url";
import { show, UsageError } from "../errors.ts";

export function pathOf(path: string | URL): string {
  if (typeof path === "string") return path;
  if (path instanceof URL && path.protocol === "file:") return fileURLToPath(path);
  throw new UsageError(
    `Expected the path of a file, found ${show(path instanceof URL ? path.href : path)}.`,
  );
}
