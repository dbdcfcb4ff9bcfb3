import { formatFloat32 } from "../../core/base/float32_text.ts";

/** Row-major values, some whole rows at a time. */
export type Pieces = Iterable<Float32Array> | AsyncIterable<Float32Array>;

/** About what a pipe holds. The whole text may be longer than a string can be. */
const PIECE_CHARACTERS = 1 << 16;

interface Style {
  readonly head: string;
  readonly beforeRow: string;
  readonly afterRow: string;
  readonly betweenRows: string;
  readonly tail: string;
  format(value: number): string;
}

/** A header, then a line for each row. */
export function predictionsAsCsv(
  columns: readonly string[],
  pieces: Pieces,
): AsyncIterable<string> {
  const head = `${columns.map(quote).join(",")}\n`;
  const style = {
    head,
    beforeRow: "",
    afterRow: "\n",
    betweenRows: "",
    tail: "",
    format: formatFloat32,
  };
  return asText(pieces, columns.map((_, i) => i > 0 ? "," : ""), style);
}

/** `{"columns": […], "predictions": […]}`, with a number a row, or a list if there are several. */
export function predictionsAsJson(
  columns: readonly string[],
  pieces: Pieces,
): AsyncIterable<string> {
  const [beforeRow, afterRow] = columns.length > 1 ? "[]" : ["", ""];
  const head = `{"columns":${JSON.stringify(columns)},"predictions":[`;
  const style = { head, beforeRow, afterRow, betweenRows: ",", tail: "]}\n", format: jsonNumber };
  return asText(pieces, columns.map((_, i) => i > 0 ? "," : ""), style);
}

/** An object for each row, on a line of its own. */
export function predictionsAsJsonLines(
  columns: readonly string[],
  pieces: Pieces,
): AsyncIterable<string> {
  const style = {
    head: "",
    beforeRow: "{",
    afterRow: "}\n",
    betweenRows: "",
    tail: "",
    format: jsonNumber,
  };
  const leads = columns.map((name, i) => `${i > 0 ? "," : ""}${JSON.stringify(name)}:`);
  return asText(pieces, leads, style);
}

function jsonNumber(value: number): string {
  return Number.isFinite(value) ? formatFloat32(value) : "null";
}

/** `leads` has the text before each value of a row. Nothing is written before the first piece is made. */
async function* asText(
  pieces: Pieces,
  leads: readonly string[],
  style: Style,
): AsyncGenerator<string> {
  let text = style.head;
  let between = "";
  for await (const values of pieces) {
    for (let at = 0; at < values.length;) {
      text += between + style.beforeRow;
      for (const lead of leads) text += lead + style.format(values[at++]);
      text += style.afterRow;
      between = style.betweenRows;
      if (text.length < PIECE_CHARACTERS) continue;
      yield text;
      text = "";
    }
  }
  yield text + style.tail;
}

/** Any delimiter that a spreadsheet may assume is quoted, so that no part of a name starts a cell. */
function quote(name: string): string {
  return /[",;|\t\r\n]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name;
}
