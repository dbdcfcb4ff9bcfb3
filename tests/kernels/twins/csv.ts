/** The twins of the kernels in zig/csv. They see the text as one character a byte. */
import { Buffer } from "node:buffer";

const latin1 = (bytes: Uint8Array) => Buffer.from(bytes).toString("latin1");

export function splitRecords({ text: bytes, delimiter, last, starts, records, found }): void {
  const text = latin1(bytes), mark = String.fromCharCode(delimiter);
  const quoted = / *"((?:[^"]|"")*)("(?!")|$)/y, rest = new RegExp(`[^${mark}\r\n]*`, "y");
  const match = (pattern: RegExp, at: number) => (pattern.lastIndex = at, pattern.exec(text));
  let cells = 0, count = 0;
  starts[0] = 0;

  /** False if the record is not whole. */
  function passRecord(): boolean {
    for (let at = starts[cells];;) {
      const quotes = match(quoted, at);
      if (quotes?.[2] === "") return found[1] = Number(last), false;
      at += quotes?.[0].length ?? 0;
      const [after] = match(rest, at)!;
      const shields = quotes && [mark, "\r", "\n"].some((it) => quotes[1].includes(it));
      if (shields && /[^ \t]/.test(after)) return found[1] = 1, false;
      at += after.length;
      if (!last && (at === text.length || text.slice(at) === "\r")) return false;
      starts[++cells] = at + (text.startsWith("\r\n", at) ? 2 : 1);
      if (text[at++] !== mark) return true;
    }
  }

  for (;; count++) {
    const start = starts[cells];
    const line = text.slice(0, start).match(/\r\n|\r|\n/g)?.length ?? 0;
    records.set([cells, line, 0], 3 * count);
    if (start >= text.length || !passRecord()) break;
    const record = text.slice(start, starts[cells] - 1);
    records[3 * count + 2] = Number(new RegExp(`^[${mark} \t\r]*$`).test(record));
  }
  found[0] = count;
}

export function scanColumns({ cells, columns, values, codes, spellings, found }): void {
  const rows = cells.rows.length;
  for (let i = 0; i < columns.length / 2; i++) {
    scanColumn(cells, columns[2 * i], ["none", "whole", "point", "comma"][columns[2 * i + 1]], {
      values: values.subarray(i * rows, (i + 1) * rows),
      codes: codes.subarray(i * rows),
      spellings: spellings.subarray(2 * i * rows),
      found: found.subarray(4 * i),
    });
  }
}

function scanColumn(cells, position: number, numbers: string, out): void {
  const { starts, rows } = cells, { values, codes, spellings, found } = out;
  const text = latin1(cells.text);
  const mark = { point: "\\.", comma: "," }[numbers];
  const mantissa = mark ? `(\\d+(${mark}\\d*)?|${mark}\\d+)` : "\\d+";
  const plain = new RegExp(`^(?!0\\d+$)[+-]?${mantissa}(e[+-]?\\d{1,4})?$`, "i");
  const seen: string[] = [];
  rows.forEach((first: number, row: number) => {
    values[row] = NaN;
    if (first === 0xffff_ffff) return;
    const cell = text.slice(starts[first + position], starts[first + position + 1] - 1).trim();
    const bare = cell.replace(/^"(.*)"$/s, "$1");
    if (numbers !== "none" && bare.length <= 64 && plain.test(bare)) {
      values[row] = Number(bare.replace(",", "."));
      found[0]++;
    } else if (cell !== "") {
      if (!seen.includes(cell)) spellings.set([row, 0], 2 * seen.push(cell) - 2);
      codes[row] = seen.indexOf(cell) + 1;
      spellings[2 * codes[row] - 1]++;
    }
  });
  const present = values.filter((value: number) => !Number.isNaN(value));
  found[1] = seen.length;
  found[2] = Number(present.some((value: number) => Math.trunc(value) !== value));
  found[3] = Number(present.some((value: number) => Math.fround(value) !== value));
}
