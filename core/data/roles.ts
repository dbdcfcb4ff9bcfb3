/** Sorts the columns of a table into features, and the values that go with them. */
import type { CacheFile } from "../base/cache_file.ts";
import { DataError, inform, type WarningHandler, warnOnConsole } from "../base/errors.ts";
import { suggest } from "../base/options.ts";
import { count, show, showList } from "../base/text.ts";
import { tidy } from "../table/category_text.ts";
import { hasValues, whole } from "../table/cells.ts";
import { foldName, matchNames } from "../table/names.ts";
import type {
  Column,
  Expectation,
  Heading,
  ReadOptions,
  StoredColumn,
  StoredTable,
} from "../table/table.ts";
import { expectationOf } from "./bind_column.ts";
import { type DatasetData, defaultNames, takeColumnRows } from "./dataset_data.ts";
import { matchColumns } from "./match_columns.ts";
import { type Role, ROLES, rowData } from "./row_values.ts";
import type { Schema } from "./schema.ts";
import { takeSparseRows } from "./sparse.ts";
import { type ColumnLists, columnListsOf, isWithin, type TableOptions } from "./table_options.ts";

/** What a model or a training set teaches about later data. */
export interface Lesson {
  readonly schema: Schema;
  /** The kind of the label, if it has one. */
  readonly label?: "number" | "category";
}

/** One reading of a table: `readOptions` go to the reader, and its table to `data`. */
export class Roles {
  readonly readOptions: ReadOptions;
  readonly #lists: ColumnLists;
  readonly #special: readonly string[];
  readonly #indexes = new Set<string>();
  /** Every column that the reader has asked about, skipped or not. */
  readonly seen = new Set<string>();

  constructor(private readonly options: TableOptions, private readonly lesson?: Lesson) {
    const lists = this.#lists = columnListsOf(options);
    const { features, ignore, categorical, numeric } = lists;
    const special = this.#special = ROLES.flatMap((role) => lists[role]);
    const { schema } = lesson ?? {};
    const taught = schema?.features.map(({ name }) => name) ?? [];
    // A model without names takes columns by position, so it can do without none.
    const chosen = features.length > 0
      ? features
      : schema?.named && !schema.partial
      ? taught
      : undefined;
    const isWanted = chosen && wantedTest([...chosen, ...special], features.length > 0);
    let folded: Set<string> | undefined;
    // A model finds its features despite their case, and in a source without names by position.
    const isTaught = (name: string): boolean =>
      features.length === 0 &&
      (isPosition(name) || (folded ??= new Set(taught.map(foldName))).has(foldName(name)));
    this.readOptions = {
      names: [...special, ...features, ...ignore, ...categorical, ...numeric, ...taught],
      skip: (name) => {
        this.seen.add(name);
        if (ignore.includes(name)) return true;
        return !!isWanted && !isWanted(name) && !isTaught(name);
      },
      expect: (heading) => this.#expectations(heading),
      labelled: lists.label.length > 0,
      taught: !!schema,
      conventions: schema?.conventions,
      onIndex: schema ? undefined : (name) => this.#indexes.add(name),
      onWarning: options.onWarning,
    };
  }

  #expectations(heading: Heading): (name: string) => Expectation {
    const lists = this.#lists;
    const spelled = matchNames(this.readOptions.names!, heading.names);
    const listed = (...options: (keyof ColumnLists)[]): Set<string | undefined> =>
      new Set(options.flatMap((option) => lists[option].map((name) => spelled.get(name))));
    const [special, label, amounts] = [
      listed(...ROLES),
      listed("label"),
      listed("weight", "baseMargin"),
    ];
    const [categorical, numeric] = [listed("categorical"), listed("numeric")];

    const { schema } = this.lesson ?? {};
    const names = heading.names.filter((name) => !special.has(name));
    const match = schema &&
      matchColumns({ ...heading, names, skipped: this.#skippedBeside(names) }, schema);
    const features = new Map(match?.picked.map((column, feature) => [names[column], feature]));
    return (name) => {
      if (amounts.has(name)) return { kind: "number", required: true };
      if (categorical.has(name)) return { kind: "category", label: label.has(name) };
      const unit = label.has(name) ? schema?.labelUnit : undefined;
      if (numeric.has(name) && !features.has(name)) {
        return { kind: "number", unit, anyUnit: true, label: label.has(name) };
      }
      if (label.has(name)) return { kind: this.lesson?.label, unit, label: true };
      if (special.has(name)) return { required: true, ids: true };
      if (!schema || heading.sparse) return {};
      // A column that is no feature must not fail, and any text can be a category.
      if (!features.has(name)) return { kind: "category", idle: true };
      return expectationOf(schema, features.get(name)!);
    };
  }

  /** Of a table without names. */
  #skippedBeside(features: readonly string[]): number[] {
    const kept = new Set(features);
    return [...this.seen].filter((name) => isPosition(name) && !kept.has(name)).map(Number).sort((
      a,
      b,
    ) => a - b);
  }

  data(given: StoredTable, file?: CacheFile): DatasetData {
    this.#checkPresent(given);
    // A file's columns keep their own spelling, though the reader has asked about them by ours.
    const kept = this.readOptions.names!.filter((name) => !this.#lists.ignore.includes(name));
    const spelled = matchNames(kept, given.columns.map(({ name }) => name));
    const columnsOf = ({ columns }: StoredTable, role: Role): Column[] =>
      this.#lists[role].map((name) => {
        const column = columns.find((it) => it.name === spelled.get(name));
        if (column) return tidy(whole(column));
        throw new DataError(
          `${given.source}: ${show(name)} holds nested values. Name one of them by its path.`,
          { code: "bad_column", column: name },
        );
      });
    const table = this.options.dropUnlabelled
      ? withLabels(given, columnsOf(given, "label"), file, this.options.onWarning)
      : given;

    const { rows, named, source, locate, conventions, openEnded, sparse } = table;
    const columns = this.#featuresOf(table, spelled);
    const names = columns.map(({ name }) => name);
    const skipped = named ? [] : this.#skippedBeside(names);
    return {
      rows,
      features: sparse ? defaultNames(sparse.columns) : named ? names : defaultNames(names.length),
      named: named && !sparse,
      store: sparse ? { kind: "sparse", matrix: sparse, widthInferred: true } : {
        kind: "columns",
        columns,
        file,
        indexes: table.columns.filter(({ name }) => this.#indexes.has(name)),
      },
      ...rowData((role) => columnsOf(table, role), table),
      conventions,
      skipped: skipped.length > 0 ? skipped : undefined,
      openEnded,
      source,
      locate,
    };
  }

  #featuresOf(
    { columns, named }: StoredTable,
    spelled: ReadonlyMap<string, string>,
  ): StoredColumn[] {
    const taken = new Set([...this.#special.map((name) => spelled.get(name)), ...this.#indexes]);
    const parents = new Set(columns.flatMap(({ name }) => parentsOf(name)));
    // A null in place of a nested object is no column of its own.
    const free = columns.filter((it) =>
      !taken.has(it.name) && !(parents.has(it.name) && !hasValues(it) && !spelled.has(it.name))
    );
    const { features } = this.#lists;
    if (!named) return free;
    if (features.length === 0) {
      return this.lesson?.schema.named ? taughtAmong(free, this.lesson.schema) : free;
    }
    const byName = new Map(free.map((column) => [column.name, column]));
    const chosen = features.flatMap((name) => {
      const nested = parents.has(name)
        ? free.filter((it) => it.name !== name && isWithin(it.name, name))
        : [];
      const own = byName.get(spelled.get(name)!);
      return own && (nested.length === 0 || hasValues(own)) ? [own] : nested;
    });
    return [...new Set(chosen)];
  }

  #checkPresent({ columns, source }: StoredTable): void {
    const present = new Set([...this.seen, ...columns.map(({ name }) => name)]);
    for (const [name, listed] of Object.entries(this.#lists)) {
      const column = listed.find((it) => !present.has(it));
      if (column === undefined) continue;
      if (present.size === 0) throw new DataError(`${source} is empty.`, { code: "no_rows" });
      throw new DataError(
        (option) =>
          `${source} has no column ${show(column)} (given as ${option(name)}).` +
          (suggest(column, present) || ` Its columns are ${showList([...present])}.`),
        { code: "missing_column", column },
      );
    }
  }
}

/** True for the `wanted` columns and for those around them; with `nested`, also for those in them. */
function wantedTest(wanted: readonly string[], nested: boolean): (name: string) => boolean {
  const [own, around] = [new Set(wanted), new Set(wanted.flatMap(parentsOf))];
  return (name) =>
    own.has(name) || around.has(name) || (nested && parentsOf(name).some((it) => own.has(it)));
}

/**
 * The columns of a table that was read for a model. One that is named like a position has been kept
 * only in case the table had no names. A nested object that is always null has every field missing.
 */
function taughtAmong(
  columns: readonly StoredColumn[],
  { features, partial }: Schema,
): StoredColumn[] {
  const taught = features.map(({ name }) => name);
  const present = new Set(columns.map(({ name }) => name));
  const absent = taught.filter((name) => !present.has(name));
  return columns.flatMap((column): StoredColumn[] => {
    const fields = absent.filter((name) => isWithin(name, column.name));
    if (fields.length > 0 && !hasValues(column)) {
      const values = new Float32Array(column.values.length).fill(NaN);
      return fields.map((name) => ({ kind: "number", name, values }));
    }
    return isPosition(column.name) && !partial && !taught.includes(column.name) ? [] : [column];
  });
}

/** "a" and "a.b" for "a.b.c". */
function parentsOf(name: string): string[] {
  return name.includes(".")
    ? Array.from(name.matchAll(/\./g), ({ index }) => name.slice(0, index))
    : [];
}

function isPosition(name: string): boolean {
  return /^\d+$/.test(name);
}

/** The rows that have all of their labels. */
function withLabels(
  table: StoredTable,
  labels: readonly Column[],
  file: CacheFile | undefined,
  onWarning: WarningHandler = warnOnConsole,
): StoredTable {
  const rows = new Uint32Array(table.rows).map((_, row) => row)
    .filter((row) => labels.every(({ values }) => !Number.isNaN(values[row])));
  if (rows.length === table.rows) return table;
  const text = `${table.source}: left out ${
    count(table.rows - rows.length, "row")
  } without a label.`;
  inform(onWarning, text, { code: "dropped_rows" });
  const { columns, sparse, locate } = table;
  return {
    ...table,
    rows: rows.length,
    columns: columns.map((column) => takeColumnRows(column, rows, !!file)),
    sparse: sparse && takeSparseRows(sparse, rows),
    locate: (row) => locate(rows[row]),
  };
}
