/** Builds the batches of one table, from whatever sources, and settles its columns at the end. */
import { DataError, warnOnConsole } from "../base/errors.ts";
import type { ParsedKind } from "./cell_text.ts";
import { type BatchContext, ColumnBuilder } from "./column_builder.ts";
import {
  IDLE_REMARK,
  INDEX_REMARK,
  joinErrors,
  remarksOn,
  strayError,
  tell,
} from "./column_messages.ts";
import { addConventions, joinConventions, MissingMarkers } from "./conventions.ts";
import { judge, type Verdict } from "./kind_rule.ts";
import { isIndexName, matchNames } from "./names.ts";
import { Notations } from "./notation.ts";
import type { RawColumn, RawTable } from "./raw_table.ts";
import type { Column, Expectation, ReadOptions, Table } from "./table.ts";
import type { Tally } from "./tally.ts";
import { checkValueOptions, type ValueOptions } from "./text_options.ts";

/** What one worker has found in its rows, by column. */
export type Findings = readonly (readonly [name: string, tally: Tally])[];

const INDEX: Expectation = { kind: "number", idle: true };

export class TableBuilder {
  readonly #columns = new Map<string, ColumnBuilder>();
  readonly #notations = new Map<number, Notations>();
  readonly #indexes = new Set<string>();
  readonly #markers: MissingMarkers;
  /** What the first pass has found, once it is over. */
  #verdicts: Map<string, { tally: Tally; verdict: Verdict; expected: Expectation }> | undefined;
  #batches = 0;

  constructor(private readonly options: ReadOptions, private readonly given: ValueOptions = {}) {
    checkValueOptions(given);
    this.#markers = new MissingMarkers(addConventions(given, options.conventions));
  }

  /** False once the batches of this pass are void. */
  sound = true;

  /** Pauses, with the kind in question, until `search` has seen the source or found its notation. */
  *build(raw: RawTable, part = 0): Generator<ParsedKind, Table, void> {
    const context = this.#contextOf(raw, part);
    const columns: Column[] = [];
    for (const [column, builder] of this.#buildersOf(raw)) {
      const steps = builder.build(column, context);
      let step = steps.next();
      for (; !step.done; step = steps.next()) {
        yield step.value;
        context.notations[step.value].close();
      }
      columns.push(step.value);
      this.sound &&= builder.sound;
    }
    this.#batches++;
    const { delimiter: _, ...table } = raw;
    const conventions = joinConventions(
      { missing: this.given.missing },
      context.notations.conventions,
    );
    return { ...table, columns, conventions };
  }

  /** Whether a cell of this batch has settled the notation of `kind`. */
  search(kind: ParsedKind, raw: RawTable, part = 0): boolean {
    const context = this.#contextOf(raw, part);
    return this.#buildersOf(raw, false).some(([column, builder]) =>
      builder.search(kind, column, context)
    );
  }

  /** Both passes over a table that is one batch, as one in memory is. */
  buildWhole(raw: RawTable): Table {
    let table = this.#buildAlone(raw);
    if (this.settle()) {
      this.restart();
      table = this.#buildAlone(raw);
    }
    this.finish();
    return table;
  }

  #buildAlone(raw: RawTable): Table {
    const steps = this.build(raw);
    for (let step = steps.next();; step = steps.next()) {
      if (step.done) return step.value;
      this.search(step.value, raw);
    }
  }

  get findings(): Findings {
    return [...this.#columns].map(([name, { tally }]) => [name, tally]);
  }

  /**
   * Ends the first pass. Returns whether the table must be read again, since its first cells have
   * misled. `all` has the findings of all workers, and `spell` their common name for an own column.
   */
  settle(all: Findings = this.findings, spell = (name: string) => name): boolean {
    const tallies = new Map(all);
    let again = false;
    this.#verdicts = new Map();
    for (const [name, builder] of this.#columns) {
      const { expected, kind, sound, problem } = builder;
      const tally = tallies.get(spell(name))!;
      const verdict = judge(tally, expected);
      this.#verdicts.set(spell(name), { tally, verdict, expected });
      const mended = !sound && !problem && verdict.strays.length === 0;
      again ||= mended || (kind !== undefined && kind !== verdict.kind) || spell(name) !== name;
    }
    // While a column of words passes for numbers, it can mislead the notation.
    return again ||
      [...this.#notations.values()].some((notations) =>
        (["number", "date"] as const).some((kind) => {
          const { witness } = notations[kind];
          return witness !== undefined &&
            this.#verdicts!.get(spell(witness))?.verdict.kind !== kind;
        })
      );
  }

  /** Forgets the batches so far, but not what `settle` has found. */
  restart(): void {
    this.#columns.clear();
    this.#notations.clear();
    this.#batches = 0;
    this.sound = true;
  }

  /** After the last pass: refuses the troubled columns, or tells what has been chosen. */
  finish(): void {
    const problems: DataError[] = [];
    const remarks = [...this.#indexes].map((name) => [name, INDEX_REMARK] as const);
    for (const [name, { tally, verdict, expected }] of this.#verdicts!) {
      if (this.#indexes.has(name)) continue;
      const problem = verdict.strays.length > 0 && !expected.idle
        ? strayError(name, tally, verdict, expected, this.given.missing)
        : this.#columns.get(name)?.problem;
      if (problem) problems.push(problem);
      if (!expected.kind) {
        for (const remark of remarksOn(name, tally, verdict)) remarks.push([name, remark]);
      } else if (expected.idle && verdict.strays.length > 0 && this.options.labelled) {
        // Labelled rows may train new trees, which could have used these cells.
        remarks.push([name, IDLE_REMARK]);
      }
    }
    if (problems.length > 0) throw joinErrors(problems);
    if (!this.sound) {
      throw new DataError("The table has changed while it was being read.", {
        code: "cannot_read",
      });
    }
    tell(remarks, this.options.onWarning ?? warnOnConsole);
  }

  #contextOf({ rows, source, locate, delimiter }: RawTable, part: number): BatchContext {
    if (!this.#notations.has(part)) {
      this.#notations.set(part, new Notations(this.given, this.options.conventions, delimiter));
    }
    const notations = this.#notations.get(part)!;
    return { rows, source, locate, notations, markers: this.#markers, batch: this.#batches };
  }

  /** A column that only a search has met is not kept: it may lie in another worker's rows. */
  #buildersOf(raw: RawTable, keep = true): (readonly [RawColumn, ColumnBuilder])[] {
    const columns = raw.columns.filter(({ name, index }) => {
      if (!(index || isIndexName(name)) || matchNames(this.options.names ?? [], [name]).size > 0) {
        return true;
      }
      this.#indexes.add(name);
      // Text that stands for row names, such as "1.1", could mislead the notation.
      if (!this.options.onIndex || (index && raw.delimiter !== undefined)) return false;
      this.options.onIndex(name);
      return true;
    });
    let expect: ((name: string) => Expectation) | undefined;
    return columns.map((column) => {
      const { name, declared } = column;
      let builder = this.#columns.get(name);
      if (!builder) {
        expect ??= this.options.expect?.({
          ...raw,
          names: columns.map((it) => it.name).filter((it) => !this.#indexes.has(it)),
        });
        const settled = this.#verdicts?.get(name);
        const expected = settled?.expected ?? (this.#indexes.has(name) ? INDEX : expect?.(name)) ??
          {};
        const { kind = expected.kind ?? declared, unit = expected.unit } = settled?.verdict ?? {};
        builder = new ColumnBuilder(name, { ...expected, kind, unit });
        if (keep) this.#columns.set(name, builder);
      }
      return [column, builder];
    });
  }
}

/** A table that is one batch. */
export function buildTable(raw: RawTable, options: ReadOptions, given?: ValueOptions): Table {
  return new TableBuilder(options, given).buildWhole(raw);
}
