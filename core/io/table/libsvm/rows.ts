import { DataError } from "../../../base/errors.ts";
import { Place } from "../../../base/place.ts";
import { show } from "../../../base/text.ts";
import { LineIndex } from "../source/line_index.ts";
import { Fields } from "./fields.ts";
import { GrowingArray } from "./growing_array.ts";
import { SparseBuilder } from "./sparse_builder.ts";

/** What the first row of a file has, and so every other must. */
interface FirstRow {
  readonly line: number;
  readonly hasWeight: boolean;
  readonly hasQid: boolean;
}

/** Gathers lines of the form `label[:weight] [qid:N] index:value … [# comment]`. */
export class LibsvmRows {
  readonly lines = new LineIndex();
  readonly labels = new GrowingArray(Float64Array);
  /** This and `qids` have a value for every row, or for none. */
  readonly weights = new GrowingArray(Float64Array);
  readonly qids = new GrowingArray(Float64Array);
  readonly entries = new SparseBuilder((problem) => this.#error(problem));
  readonly #fields = new Fields();
  #line = 0;

  /** `first` comes from the batch before. */
  constructor(private readonly path: string, public first?: FirstRow) {}

  read(text: string, start: number, end: number, line: number): void {
    const fields = this.#fields;
    fields.open(text, start, end);
    if (!fields.next()) return;
    this.#line = line;
    this.#readLabel();
    let more = fields.next();
    const hasQid = more && fields.startsWith("qid:");
    this.#checkLikeFirstRow("qid", hasQid, this.first?.hasQid);
    this.first ??= { line, hasQid, hasWeight: this.weights.length > 0 };
    if (hasQid) {
      this.#readQid();
      more = fields.next();
    }
    for (; more; more = fields.next()) this.#readEntry();
    this.entries.endRow();
    this.lines.add(line);
  }

  #readLabel(): void {
    const fields = this.#fields;
    const label = fields.key();
    if (label === undefined) {
      const several = /^\d+(,\d+)+$/.test(fields.text);
      throw this.#expected("a number as the label", several ? "Give each row one label" : "Fix it");
    }
    this.labels.push(label);
    this.#checkLikeFirstRow("label:weight", fields.hasValue, this.first?.hasWeight);
    if (!fields.hasValue) return;
    const weight = fields.value();
    if (weight === undefined) throw this.#expected("label:weight", "Give the weight as a number");
    this.weights.push(weight);
  }

  #readQid(): void {
    const qid = this.#fields.value();
    if (qid === undefined || !Number.isSafeInteger(qid)) {
      throw this.#expected("a whole number below 2^53 as the qid", "Renumber the queries");
    }
    this.qids.push(qid);
  }

  #readEntry(): void {
    const fields = this.#fields;
    const index = fields.key(), value = fields.value();
    if (index === undefined || !Number.isInteger(index) || index < 0 || !fields.hasValue) {
      const fix = fields.startsWith("qid:")
        ? "Put one qid right after the label"
        : "Write a whole number from 0, a colon and a number, as in 3:0.5";
      throw this.#expected("index:value", fix);
    }
    if (value === undefined) {
      throw this.#expected("a number after the colon", "Write numbers plainly, as in -1234.5");
    }
    this.entries.add(index, value);
  }

  /** A row that lacks its label starts with an entry, which would pass for label:weight. */
  #checkLikeFirstRow(what: string, here: boolean, before: boolean | undefined): void {
    if (!this.first || here === before) return;
    throw this.#error(
      `the row ${here ? "has" : "lacks"} ${what}, unlike line ${this.first.line}. ` +
        "Start every row with its label, and give this on all rows or on none.",
    );
  }

  #expected(what: string, fix: string): DataError {
    return this.#error(`expected ${what}, found ${show(this.#fields.text)}. ${fix}.`);
  }

  #error(problem: string): DataError {
    return new DataError(problem, { code: "bad_syntax", at: Place.line(this.path, this.#line) });
  }
}
