import { formatFloat32 } from "../core/io/float32_text.ts";

/** About what a pipe holds. The whole text may be longer than a string can be. */
const PIECE_CHARACTERS = 1 << 16;

/** A header, then a line for each row of the row-major `values`. */
export function* predictionsAsCsv(columns: readonly string[], values: Float32Array) {
  yield `${columns.map(quote).join(",")}\n`;
  yield* rowsAsText(values, columns.length, formatFloat32, "\n");
  if (values.length > 0) yield "\n";
}

/** `{"columns": […], "predictions": […]}`, with a number a row, or a list if there are several. */
export function* predictionsAsJson(columns: readonly string[], values: Float32Array) {
  const [open, close] = columns.length > 1 && values.length > 0 ? ["[", "]"] : ["", ""];
  const format = (value: number) => Number.isFinite(value) ? formatFloat32(value) : "null";
  yield `{"columns":${JSON.stringify(columns)},"predictions":[${open}`;
  yield* rowsAsText(values, columns.length, format, `${close},${open}`);
  yield `${close}]}\n`;
}

function* rowsAsText(
  values: Float32Array,
  width: number,
  format: (value: number) => string,
  betweenRows: string,
): Generator<string> {
  let piece = "";
  for (let i = 0; i < values.length; i++) {
    if (i > 0) piece += i % width === 0 ? betweenRows : ",";
    piece += format(values[i]);
    if (piece.length >= PIECE_CHARACTERS) {
      yield piece;
      piece = "";
    }
  }
  if (piece) yield piece;
}

function quote(name: string): string {
  return /[",;\t\r\n]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name;
}
