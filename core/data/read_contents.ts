import { fileURLToPath } from "node:url";
import { show, UsageError } from "../errors.ts";
import type { Contents } from "./contents.ts";
import { Roles, type TableOptions } from "./roles.ts";
import type { ReadOptions } from "./table.ts";

/** Reads a file. `known` is what a model or a training set says about its features. */
export async function readContents(
  path: string | URL,
  options: TableOptions,
  known?: ReadOptions,
): Promise<Contents> {
  const roles = new Roles(options, known);
  // Scoring rows from memory loads no reader.
  const { readTable } = await import("../io/table/read_table.ts");
  return roles.contents(await readTable(pathOf(path), roles.readOptions));
}

export function pathOf(path: string | URL): string {
  if (typeof path === "string") return path;
  if (path instanceof URL && path.protocol === "file:") return fileURLToPath(path);
  throw new UsageError(
    `Expected the path of a file, found ${show(path instanceof URL ? path.href : path)}.`,
  );
}
