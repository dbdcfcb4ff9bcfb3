/** A part of a text file that has a row a line, as a file of its own. */
import { Buffer } from "node:buffer";
import type { Source } from "../source.ts";

const NEWLINE = 0x0a;
const QUOTE = 0x22;
const READ_BYTES = 1 << 20;

/** Every part starts with this much of the file, so that it has the header and shows the dialect. */
export const HEAD_BYTES = 1 << 16;

/** What lies before a byte of the file. An odd number of quotes means that it is within a cell. */
export interface Counts {
  readonly lines: number;
  readonly quotes: number;
}

/** The start of a line, and how many come before it. */
export interface Cut {
  readonly at: number;
  readonly lines: number;
}

export async function countMarks(source: Source, start: number, end: number): Promise<Counts> {
  let [lines, quotes] = [0, 0];
  for (let at = start; at < end; at += READ_BYTES) {
    const bytes = Buffer.from((await source.read(at, Math.min(at + READ_BYTES, end))).buffer);
    for (let i = -1; (i = bytes.indexOf(NEWLINE, i + 1)) >= 0;) lines++;
    for (let i = -1; (i = bytes.indexOf(QUOTE, i + 1)) >= 0;) quotes++;
  }
  return { lines, quotes };
}

/** The first line that starts after `start`. With `quoting`, a line end within quotes is none. */
export async function cutAfter(
  source: Source,
  start: number,
  before: Counts,
  quoting: boolean,
): Promise<Cut> {
  let { lines, quotes } = before;
  for (let at = start; at < source.size; at += HEAD_BYTES) {
    const bytes = await source.read(at, at + HEAD_BYTES);
    for (let i = 0; i < bytes.length; i++) {
      if (bytes[i] === QUOTE) quotes++;
      if (bytes[i] !== NEWLINE) continue;
      lines++;
      if (!quoting || quotes % 2 === 0) return { at: at + i + 1, lines };
    }
  }
  return { at: source.size, lines };
}

/** The file up to `head`, an empty line for each line up to `start`, and then the bytes up to `end`. So messages name the true lines. */
export function splice(source: Source, head: Cut, start: Cut, end: number): Source {
  const resumes = head.at + start.lines - head.lines;
  const size = resumes + end - start.at;
  return {
    ...source,
    size,
    async read(from, wanted) {
      const to = Math.min(wanted, size);
      if (from >= resumes) {
        return await source.read(from - resumes + start.at, to - resumes + start.at);
      }
      const bytes = new Uint8Array(Math.max(to - from, 0)).fill(NEWLINE);
      bytes.set(await source.read(from, Math.min(to, head.at)));
      if (to > resumes) {
        bytes.set(await source.read(start.at, to - resumes + start.at), resumes - from);
      }
      return bytes;
    },
  };
}
