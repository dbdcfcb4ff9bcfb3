/** The files that paths, patterns and folders stand for. */
import { host } from "../../../../ffi/host/host.ts";
import { DataError, UsageError } from "../../../base/errors.ts";
import { compareText } from "../../../table/dictionary.ts";
import { STANDARD_INPUT, withSource } from "./open_source.ts";
import type { Source } from "./source.ts";

export interface FoundFile {
  readonly path: string;
  /** Of the folders above it, those that belong to the table and not to the way there. */
  readonly folders: readonly string[];
}

/** A folder with one of these holds old versions of rows beside the present ones. */
const LOGS: Readonly<Record<string, string>> = { _delta_log: "Delta Lake", ".hoodie": "Hudi" };

/** A file without content has fewer bytes than this, even in gzip's wrapping. */
const EMPTY_BYTES = 256;

/** In the order given, with each pattern or folder replaced by its files in code point order. */
export async function findFiles(paths: readonly string[]): Promise<FoundFile[]> {
  checkOneInput(paths);
  const found: FoundFile[][] = [];
  for (const path of paths) {
    const status = path === STANDARD_INPUT ? undefined : await statOf(path);
    if (status?.kind === "folder") found.push(await filesOfFolder(path));
    else if (!status && /[*?[{]/.test(path)) found.push(await filesMatching(path));
    else found.push([{ path, folders: [] }]);
  }
  return found.flat();
}

export async function expandPaths(paths: readonly string[]): Promise<string[]> {
  return (await findFiles(paths)).map(({ path }) => path);
}

/** A second reader of standard input would find it empty. */
export function checkOneInput(paths: readonly (string | undefined)[]): void {
  if (paths.indexOf(STANDARD_INPUT) === paths.lastIndexOf(STANDARD_INPUT)) return;
  throw new UsageError("Standard input can be read only once. Give - a single time.", {
    code: "bad_argument",
  });
}

export function foldersOf(path: string): string[] {
  return path.split(/[/\\]/).slice(0, -1);
}

async function filesOfFolder(root: string): Promise<FoundFile[]> {
  const files: FoundFile[] = [];
  async function visit(folder: string, folders: readonly string[]): Promise<void> {
    for (const name of await namesIn(folder)) {
      if (Object.hasOwn(LOGS, name)) {
        throw new DataError(
          `${folder} is a ${LOGS[name]} table, whose files may hold rows that have been deleted. ` +
            "Export it as plain Parquet.",
          { code: "unknown_format", file: folder },
        );
      }
      if (isHidden(name)) continue;
      const path = `${folder.replace(/[/\\]$/, "")}/${name}`;
      if ((await statOf(path))?.kind === "folder") await visit(path, [...folders, name]);
      else files.push({ path, folders });
    }
  }
  await visit(root, []);
  return await withRows(files, root, "it is a folder without files of rows. Check the path");
}

async function namesIn(folder: string): Promise<string[]> {
  try {
    return await host.files.list(folder);
  } catch (cause) {
    if (!["EACCES", "EPERM"].includes((cause as { code?: string }).code ?? "")) throw cause;
    throw new DataError(
      `Cannot read ${folder}: permission is denied. Check who may read the folder.`,
      { code: "cannot_read", file: folder, cause },
    );
  }
}

async function filesMatching(pattern: string): Promise<FoundFile[]> {
  const asked = pattern.split(/[/\\{},]/).filter(isHidden).map((it) => it.split(/[*?[]/)[0]);
  const isWanted = (name: string) => !isHidden(name) || asked.some((it) => name.startsWith(it));
  const spelled = new Set(foldersOf(pattern));
  const files: FoundFile[] = [];
  for (const path of new Set(await host.files.glob(pattern))) {
    if (!path.split(/[/\\]/).every(isWanted) || (await statOf(path))?.kind === "folder") continue;
    const all = foldersOf(path);
    // In runs/seed=3/sales/year=2024/*.csv, the table is what lies in sales.
    const root = all.findLastIndex((name) => spelled.has(name) && !name.includes("="));
    files.push({ path, folders: all.filter((name, i) => i > root || !spelled.has(name)) });
  }
  return await withRows(files, pattern, "no file matches it. Check the pattern");
}

/** Spark and Hadoop keep markers, checksums and unfinished work under such names. */
function isHidden(name: string): boolean {
  return /^[_.]/.test(name) && name !== "." && name !== "..";
}

/** Sorted, and without side files and empty parts. If all are empty, the first is left to say so. */
async function withRows(files: FoundFile[], given: string, none: string): Promise<FoundFile[]> {
  if (files.length === 0) {
    throw new DataError(`Cannot read ${given}: ${none}.`, { code: "cannot_read", file: given });
  }
  const owners = new Set(files.flatMap(({ path }) => [path, path.replace(/\.gz$/i, "")]));
  const kept: FoundFile[] = [];
  for (const file of files.sort((a, b) => compareText(a.path, b.path))) {
    const owner = /^(.*)\.(query|group|weight)$/s.exec(file.path)?.[1];
    if (!(owner && owners.has(owner)) && !await isEmpty(file.path)) kept.push(file);
  }
  return kept.length > 0 ? kept : files.slice(0, 1);
}

async function isEmpty(path: string): Promise<boolean> {
  const status = await statOf(path);
  if (status?.kind !== "file" || status.size > EMPTY_BYTES) return false;
  return await withSource(path, holdsOnlyLineEnds);
}

async function holdsOnlyLineEnds(source: Source): Promise<boolean> {
  const bytes = await source.read(0, source.size);
  const pieces = bytes[0] === 0x1f && bytes[1] === 0x8b
    ? await Array.fromAsync((await import("./gzip.ts")).gunzip(source))
    : [bytes];
  return pieces.every((piece) => piece.every((byte) => byte === 10 || byte === 13));
}

function statOf(path: string) {
  return host.files.stat(path).catch(() => undefined);
}
