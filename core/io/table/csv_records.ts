/** Delimited text as records of cells, which stay bytes until one is asked for. */
import { kernels } from "../../../ffi/kernels.ts";

/** The words of a `Record` in zig/csv/split_records.zig. */
const FIRST_CELL = 0, LINE = 1, BLANK = 2, RECORD_WORDS = 3;

const decoder = new TextDecoder();

/** The whole records at the front of some text. Each `split` replaces the last, in the same memory. */
export class Records {
  text: Uint8Array = new Uint8Array(0);
  starts = new Uint32Array(0);
  count = 0;
  /** True when the record after the last has a quote that is not closed as it should be. */
  badQuote = false;
  #records = new Uint32Array(0);
  #firstLine = 1;

  /** `last` says that no text follows. */
  split(text: Uint8Array, delimiter: string, firstLine: number, last: boolean): this {
    if (this.starts.length < text.length + 2) {
      // Room for the worst case, of which only the part that is written takes up physical memory.
      this.starts = new Uint32Array(Math.ceil(1.25 * text.length) + 2);
      this.#records = new Uint32Array(RECORD_WORDS * this.starts.length);
    }
    const found = new Uint32Array(2);
    kernels().splitRecords({
      text,
      delimiter: delimiter.charCodeAt(0),
      last,
      starts: this.starts,
      records: this.#records,
      found,
    });
    [this.text, this.#firstLine, this.count, this.badQuote] = [
      text,
      firstLine,
      found[0],
      !!found[1],
    ];
    return this;
  }

  /** The text after the last whole record. It starts on `line(count)`. */
  get rest(): Uint8Array {
    return this.text.subarray(this.starts[this.firstCell(this.count)]);
  }

  firstCell(record: number): number {
    return this.#records[RECORD_WORDS * record + FIRST_CELL];
  }

  width(record: number): number {
    return this.firstCell(record + 1) - this.firstCell(record);
  }

  line(record: number): number {
    return this.#firstLine + this.#records[RECORD_WORDS * record + LINE];
  }

  /** True for a record of only spaces and delimiters. */
  isBlank(record: number): boolean {
    return this.#records[RECORD_WORDS * record + BLANK] === 1;
  }

  bytes(record: number): number {
    return this.starts[this.firstCell(record + 1)] - this.starts[this.firstCell(record)];
  }

  /** A cell without its quotes and the spaces around it, and with every line end as "\n". */
  cell(index: number): string {
    const bytes = this.text.subarray(this.starts[index], this.starts[index + 1] - 1);
    const text = decoder.decode(bytes).trim();
    if (text.length < 2 || text[0] !== '"' || !text.endsWith('"')) return text;
    const inner = text.slice(1, -1);
    // A lone quote inside shows that the outer ones belong to the text: "Up" and "Jaws".
    if (inner.replaceAll('""', "").includes('"')) return text;
    return inner.replaceAll('""', '"').replace(/\r\n?/g, "\n").trim();
  }
}
