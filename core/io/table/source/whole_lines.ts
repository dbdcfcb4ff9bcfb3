import { DataError } from "../../../base/errors.ts";
import { Place } from "../../../base/place.ts";
import type { Source } from "./source.ts";
import { textChunks } from "./text_chunks.ts";

const MOST_LINE_CHARACTERS = 2 ** 26;

/** Receives the part of `text` that is one line, without its line end. Lines count from 1. */
type LineVisitor = (text: string, start: number, end: number, line: number) => void;

/** Visits each line in place, so that none costs a string of its own. Pauses after each chunk. */
export async function* wholeLines(
  source: Source,
  visit: LineVisitor,
  encoding?: string,
): AsyncGenerator<void> {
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
    if (unfinished.length > MOST_LINE_CHARACTERS) {
      throw new DataError(
        `the line has more than ${MOST_LINE_CHARACTERS} ` +
          "characters, which is the limit. Give each row a line of its own.",
        { code: "too_large", at: Place.line(source.path, line) },
      );
    }
    yield;
  }
  if (unfinished) visit(unfinished, 0, unfinished.length, line);
}
