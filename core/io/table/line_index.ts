/** The line of each row. Only the places where rows and lines fall out of step are kept. */
export class LineIndex {
  readonly #steps: { row: number; line: number }[] = [];
  #rows = 0;
  #nextLine = 0;

  get rows(): number {
    return this.#rows;
  }

  append(lines: readonly number[]): void {
    for (const line of lines) {
      if (line !== this.#nextLine) this.#steps.push({ row: this.#rows, line });
      this.#nextLine = line + 1;
      this.#rows++;
    }
  }

  lineOf(row: number): number {
    const step = this.#steps.findLast((step) => step.row <= row) ?? { row: 0, line: 1 };
    return step.line + row - step.row;
  }
}
