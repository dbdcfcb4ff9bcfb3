import { Place } from "../../../base/place.ts";

/** The line of each row. Only the places where rows and lines fall out of step are kept. */
export class LineIndex {
  readonly #stepRows: number[] = [];
  readonly #stepLines: number[] = [];
  #rows = 0;
  #nextLine = 0;

  get rows(): number {
    return this.#rows;
  }

  add(line: number): void {
    if (line !== this.#nextLine) {
      this.#stepRows.push(this.#rows);
      this.#stepLines.push(line);
    }
    this.#nextLine = line + 1;
    this.#rows++;
  }

  append(lines: ArrayLike<number>): void {
    for (let row = 0; row < lines.length; row++) this.add(lines[row]);
  }

  lineOf(row: number): number {
    const step = this.#stepRows.findLastIndex((first) => first <= row);
    return step < 0 ? row + 1 : this.#stepLines[step] + row - this.#stepRows[step];
  }
}

/** Made apart from any reader, so that a table does not keep the reader's buffers alive. */
export function locator(path: string, index: LineIndex): (row: number) => Place {
  return (row) => Place.line(path, index.lineOf(row));
}
