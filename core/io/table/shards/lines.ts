/** A part of a text file that has a row a line, as a file of its own. */
import { CELL_START, Quoting, type Splitting, STATES } from "../csv/quoting.ts";
import type { Source } from "../source/source.ts";

const NEWLINE = 0x0a;
const READ_BYTES = 1 << 20;

/** The first part has at least this much of the file, so that no other starts within a title. */
export const HEAD_BYTES = 1 << 16;

/** What some bytes of the file do to a reader, who may come to them in any state of quoting. */
export interface Stretch {
  readonly lines: number;
  /** The state after the bytes, for each state before them. */
  readonly states: readonly number[];
}

/** The start of a line, and how many come before it. */
export interface Cut {
  readonly at: number;
  readonly lines: number;
}

/** `splitting` is undefined for a format in which quotes hide no line end. */
export async function stretchOf(
  source: Source,
  start: number,
  end: number,
  splitting: Splitting | undefined,
): Promise<Stretch> {
  const quoting = new Quoting(splitting);
  let [lines, states] = [0, STATES];
  for (let at = start; at < end; at += READ_BYTES) {
    const bytes = await source.read(at, Math.min(at + READ_BYTES, end));
    for (let i = -1; (i = bytes.indexOf(NEWLINE, i + 1)) >= 0;) lines++;
    const after = new Map([...new Set(states)].map((it) => [it, quoting.after(it, bytes)]));
    states = states.map((state) => after.get(state)!);
  }
  return { lines, states };
}

/** The first row that starts after `start`. `before` covers the file up to there, in order. */
export async function cutAfter(
  source: Source,
  start: number,
  before: readonly Stretch[],
  splitting: Splitting | undefined,
): Promise<Cut> {
  const quoting = new Quoting(splitting);
  let lines = before.reduce((sum, it) => sum + it.lines, 0);
  let state = before.reduce((state, { states }) => states[state], CELL_START);
  for (let at = start; at < source.size; at += HEAD_BYTES) {
    const bytes = await source.read(at, at + HEAD_BYTES);
    for (let i = 0; i < bytes.length; i++) {
      state = quoting.next(state, bytes[i]);
      if (bytes[i] !== NEWLINE) continue;
      lines++;
      if (state === CELL_START) return { at: at + i + 1, lines };
    }
  }
  return { at: source.size, lines };
}

/** An empty line for each line before `start`, and then the bytes up to `end`. So messages name the true lines. */
export function splice(source: Source, start: Cut, end: number): Source {
  const size = start.lines + end - start.at;
  const shift = start.at - start.lines;
  return {
    ...source,
    whole: source,
    size,
    async read(from, wanted, room) {
      const to = Math.min(wanted, size);
      if (from >= start.lines) return await source.read(from + shift, to + shift, room);
      const bytes = new Uint8Array(Math.max(to - from, 0)).fill(NEWLINE);
      if (to > start.lines) bytes.set(await source.read(start.at, to + shift), start.lines - from);
      return bytes;
    },
  };
}
