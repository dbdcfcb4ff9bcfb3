import type { Source } from "./source.ts";
import { textChunks } from "./text_chunks.ts";

/** Receives the part of `text` that is one line, without its line end. Lines count from 1. */
export type LineVisitor = (text: string, start: number, end: number, line: number) => void;

/** Visits each line of a file in place, so that no line costs a string of its own. */
export async function forEachLine(
  source: Source,
  visit: LineVisitor,
  encoding?: string,
): Promise<void> {
  let line = 1;
  let unfinished = "";
  for await (const chunk of textChunks(source, encoding)) {
    let start = 0;
    for (let end; (end = chunk.indexOf("\n", start)) >= 0; start = end + 1) {
      if (unfinished) visit(unfinished + chunk.slice(0, end), 0, unfinished.length + end, line++);
      else visit(chunk, start, end, line++);
      unfinished = "";
    }
    unfinished += chunk.slice(start);
  }
  if (unfinished) visit(unfinished, 0, unfinished.length, line);
}
