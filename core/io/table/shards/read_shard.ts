/** One worker's part of some files: their bytes, end to end, are shared out evenly in order of rank. */
import { host } from "../../../../ffi/host/host.ts";
import type { FileStatus } from "../../../../ffi/host/interface.ts";
import { checkUnchanged, type Communicator, gatherJson } from "../../../base/communicator.ts";
import { DataError, UsageError } from "../../../base/errors.ts";
import type { ReadOptions, Table } from "../../../table/table.ts";
import { checkTextOptions } from "../../../table/text_options.ts";
import { findLayout } from "../csv/layout.ts";
import type { Splitting } from "../csv/quoting.ts";
import { formatOf } from "../formats.ts";
import { hasSideFiles } from "../libsvm/side_files.ts";
import { partitionedFiles } from "../partitions.ts";
import { type FileSettings, readParts, type TablePart } from "../read_table.ts";
import { STANDARD_INPUT, withSource } from "../source/open_source.ts";
import type { Source } from "../source/source.ts";
import type { TableFile } from "../table_file.ts";
import { type Cut, cutAfter, HEAD_BYTES, splice, type Stretch, stretchOf } from "./lines.ts";

/** How a file can be cut: between lines, by its reader, or not at all. */
type Grain = "lines" | "blocks" | "whole";

/** The bytes of one file that fall to this worker, before they are moved to the edges of rows. */
interface Span {
  readonly part: number;
  readonly start: number;
  readonly end: number;
  readonly grain: Grain;
  /** Of delimited text, whose quotes may hide line ends. */
  readonly splitting?: Splitting;
  readonly stretch?: Stretch;
}

export async function* readShard(
  patterns: readonly string[],
  options: ReadOptions,
  settings: FileSettings,
  world: Communicator,
): AsyncGenerator<Table> {
  checkTextOptions(settings);
  const files = await partitionedFiles(patterns, options.names);
  const paths = files.map(({ path }) => path);
  const sizes = await Promise.all(paths.map(sizeOf));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const [from, to] = [world.rank, world.rank + 1].map((rank) =>
    Math.floor(total * rank / world.worldSize)
  );
  const spans: Span[] = [];
  for (let part = 0, offset = 0; part < paths.length; offset += sizes[part++]) {
    const [start, end] = [Math.max(from - offset, 0), Math.min(to - offset, sizes[part])];
    if (start < end) {
      const way = await withSource(paths[part], (source) => survey(source, start, end, settings));
      spans.push({ part, start, end, ...way });
    }
  }
  const own = {
    files: `${paths.length} files of ${total} bytes`,
    spans: spans.filter((it) => it.stretch),
  };
  const all = await gatherJson(world, own);
  checkUnchanged(world, all, own);
  const other = all.findIndex(({ files }) => files !== all[0].files);
  if (other >= 0) {
    throw new DataError(
      `Rank 0 sees ${all[0].files} in ${patterns[0]}, but rank ${other} sees ${
        all[other].files
      }. All must see the same.`,
      { code: "workers_disagree" },
    );
  }
  const counted = all.flatMap((it) => it.spans);
  const parts = spans.flatMap((span): TablePart[] => {
    const { part, start, end, grain } = span;
    const [file, size] = [{ ...files[part], part }, sizes[part]];
    if (grain === "whole") {
      return start <= (size - 1) / 2 && (size - 1) / 2 < end ? [file] : [];
    }
    if (grain === "blocks") {
      return [{
        ...file,
        narrow: (open) => ofBlocks(open, start / size, end / size),
      }];
    }
    return [{ ...file, narrow: (open) => ofLines(open, span, counted) }];
  });
  yield* readParts(parts, options, settings, world);
}

/** An empty file counts as a byte, so that some worker reads it and says what it finds. */
async function sizeOf(path: string): Promise<number> {
  const status = path === STANDARD_INPUT ? undefined : await statusOf(path);
  if (status?.kind === "file") return Math.max(status.size, 1);
  throw new UsageError(`Workers can share only regular files, which ${path} is not.`, {
    code: "bad_argument",
    file: path,
  });
}

/** Opening a path that cannot be looked at gives the error in words. */
async function statusOf(path: string): Promise<FileStatus | undefined> {
  return await host.files.stat(path).catch(() => undefined) ??
    await withSource(path, () => host.files.stat(path));
}

async function survey(
  source: Source,
  start: number,
  end: number,
  settings: FileSettings,
): Promise<Pick<Span, "grain" | "splitting" | "stretch">> {
  if (start === 0 && end >= source.size) return { grain: "whole" };
  const { grain, splitting } = await grainOf(source, settings);
  if (grain !== "lines") return { grain };
  return { grain, splitting, stretch: await stretchOf(source, start, end, splitting) };
}

async function grainOf(
  source: Source,
  settings: FileSettings,
): Promise<Pick<Span, "grain" | "splitting">> {
  const { name } = await formatOf(source);
  if (name === "Parquet") return { grain: "blocks" };
  const start = new TextDecoder().decode(await source.read(0, HEAD_BYTES));
  // UTF-16 has zero bytes. Side files number their lines by the rows of the whole.
  if (start.includes("\0") || await hasSideFiles(source)) return { grain: "whole" };
  if (name === "CSV") {
    const { names, delimiter, runs, escapes } = await findLayout(source, settings);
    // In a single column, the empty lines that stand for other parts would be rows.
    return { grain: names.length > 1 ? "lines" : "whole", splitting: { delimiter, runs, escapes } };
  }
  return { grain: name === "LIBSVM" || /^\s*\{.*\}\s*?\n/.test(start) ? "lines" : "whole" };
}

function ofBlocks({ source, reader }: TableFile, from: number, to: number): TableFile {
  return { source: { ...source, share: [from, to] }, reader };
}

function ofLines(
  { source, reader }: TableFile,
  { part, start, end, splitting }: Span,
  counted: readonly Span[],
): TableFile {
  const cut = async (at: number, head: Cut): Promise<Cut> => {
    if (at <= HEAD_BYTES) return head;
    const before = counted.filter((it) => it.part === part && it.end <= at);
    return await cutAfter(source, at, before.map((it) => it.stretch!), splitting);
  };
  return {
    source,
    async *reader(whole, options, text) {
      const head = await cutAfter(
        source,
        HEAD_BYTES,
        [await stretchOf(source, 0, Math.min(HEAD_BYTES, source.size), splitting)],
        splitting,
      );
      // The head, with the header and any title, belongs to the worker that has the start of the file.
      const first = start === 0 ? { at: 0, lines: 0 } : await cut(start, head);
      const last = await cut(end, head);
      if (start === 0 || first.at < last.at) {
        yield* reader(splice(whole, first, last.at), options, text);
      }
    },
  };
}
