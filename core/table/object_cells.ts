/** JavaScript values as cells: plain ones, nested ones, and the objects that database drivers give. */
import { isList } from "../base/options.ts";
import { secondsOf } from "./duration_text.ts";
import { parseNumber } from "./number_text.ts";
import type { RawColumn } from "./raw_table.ts";
import type { ReadOptions, Table } from "./table.ts";
import { spellDate } from "./times.ts";
import { type TypedCell, TypedCells } from "./typed_cells.ts";

/** One value of a table. `null`, `undefined`, NaN and the empty string are missing. */
export type Cell = number | bigint | boolean | string | Date | object | null | undefined;

const DEEPEST = 16;

interface Gathered {
  readonly cells: TypedCells;
  unusable?: RawColumn["unusable"];
}

/** Sorts values into columns, which come in the order of their first names. */
export class ObjectCells {
  readonly #columns = new Map<string, Gathered>();
  readonly #skipped = new Map<string, boolean>();
  /** The objects around the value at hand. */
  readonly #around: object[] = [];

  constructor(
    private readonly rows: number,
    private readonly options: ReadOptions,
    private readonly locate: Table["locate"],
  ) {}

  get all(): RawColumn[] {
    return [...this.#columns].map(([name, { cells, unusable }]) =>
      cells.column({ name, unusable })
    );
  }

  /** Makes a column known, though it may get no value. */
  declare(name: string): void {
    if (!this.#skips(name)) this.#columnOf(name);
  }

  /** Takes each field of an object. A nested one's columns are named by their path: `plan.tier`. */
  setFields(row: number, object: object, prefix = ""): void {
    const fields = fieldsOf(object, this.options.names, prefix);
    this.#around.push(object);
    for (const key of Object.keys(fields)) this.set(row, prefix + key, fields[key]);
    this.#around.pop();
  }

  /** A whole column. Most cells are simple, and need not look for it by name. */
  setAll(name: string, values: ArrayLike<unknown>): void {
    let cells: TypedCells | undefined;
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      if (cells && (typeof value === "string" || typeof value === "number")) cells.set(row, value);
      else {
        this.set(row, name, value);
        cells = this.#columns.get(name)?.cells;
      }
    }
  }

  set(row: number, name: string, value: unknown): void {
    if (this.#skips(name) || typeof value === "function") return;
    if (typeof value === "symbol") return this.#refuse(row, name, "a symbol");
    if (typeof value !== "object" || value === null || value instanceof Date) {
      return this.#columnOf(name).cells.set(row, value as TypedCell);
    }
    if (isCollection(value)) return this.#refuse(row, name, "lists or binary values");
    if (this.#around.includes(value) || this.#around.length > DEEPEST) {
      return this.#refuse(row, name, "objects that nest without end");
    }
    const entered = this.options.names?.some((it) => it.startsWith(`${name}.`));
    const text = entered && !wrappedIn(value) ? undefined : textOf(value);
    if (text === undefined) return this.setFields(row, value, `${name}.`);
    const inner = wrappedIn(value);
    if (inner && isWrapper(text, inner)) return this.set(row, name, inner);
    const { cells } = this.#columnOf(name);
    if (!Number.isNaN(parseNumber(text))) return cells.setSpelled(row, text);
    const seconds = secondsOf(text);
    if (Number.isNaN(seconds)) cells.set(row, text);
    else cells.setSpelled(row, `${seconds} s`);
  }

  #skips(name: string): boolean {
    let skipped = this.#skipped.get(name);
    if (skipped === undefined) this.#skipped.set(name, skipped = !!this.options.skip?.(name));
    return skipped;
  }

  #columnOf(name: string): Gathered {
    let column = this.#columns.get(name);
    if (!column) this.#columns.set(name, column = { cells: new TypedCells(this.rows) });
    return column;
  }

  #refuse(row: number, name: string, holds: string): void {
    this.#columnOf(name).unusable ??= { holds, at: this.locate(row) };
  }
}

function isPlain(object: object): boolean {
  const prototype = Object.getPrototypeOf(object);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function isCollection(value: object): boolean {
  return (Symbol.iterator in value && !(value instanceof Map)) || value instanceof ArrayBuffer ||
    ArrayBuffer.isView(value);
}

/** What an object that stands for one value says that it is: a decimal, a date, a duration, an id. */
function textOf(value: object): string | undefined {
  if (value instanceof Map) return undefined;
  const { toISOString, toString, epochMilliseconds } = value as Record<string, unknown>;
  if (typeof toISOString === "function") {
    // An invalid date of Day.js or Moment has no such text.
    return Number.isNaN(value.valueOf?.()) ? "" : toISOString.call(value);
  }
  // The text of a Temporal.ZonedDateTime ends in the name of its zone.
  if (typeof epochMilliseconds === "number" && !isPlain(value)) return spellDate(epochMilliseconds);
  const text = typeof toString === "function" ? String(value) : "";
  return text === "" || text.startsWith("[object ") ? undefined : text;
}

/** DuckDB wraps a struct, a list or a blob. An id, such as MongoDB's, prints its bytes in hexadecimal. */
function isWrapper(text: string, inner: object): boolean {
  return inner instanceof Uint8Array
    ? !(text.length === 2 * inner.length && /^[\da-f]+$/i.test(text))
    : /^[[{]/.test(text);
}

/** The object that is all that `value` holds. */
function wrappedIn(value: object): object | undefined {
  const [inner, ...others] = isPlain(value) ? [] : Object.values(value);
  return others.length === 0 && typeof inner === "object" && inner ? inner : undefined;
}

/**
 * An instance of a class shows its own fields, and the getters that are asked for by name. One that
 * has no public fields shows all of its getters, and one with `toJSON`, as an ORM's has, shows that.
 */
function fieldsOf(
  object: object,
  names: readonly string[] = [],
  prefix: string,
): Record<string, unknown> {
  const fields = object as Record<string, unknown>;
  if (isPlain(object) || isList(object)) return fields;
  if (object instanceof Map) return Object.fromEntries(object);
  const json = typeof fields.toJSON === "function" ? fields.toJSON() : undefined;
  const own = typeof json === "object" && json !== null ? json : object;
  const hidden = Object.keys(own).every((key) => key.startsWith("_"));
  const all = gettersOf(object);
  const getters = hidden
    ? all
    : all.filter((key) =>
      names.some((name) => name === prefix + key || name.startsWith(`${prefix}${key}.`))
    );
  const shown = Object.entries(own).filter(([key]) => !(hidden && all.includes(key.slice(1))));
  return Object.fromEntries([...shown, ...getters.map((key) => [key, fields[key]])]);
}

const getters = new WeakMap<object, string[]>();

function gettersOf(object: object): string[] {
  const prototype = Object.getPrototypeOf(object);
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return [];
  if (!getters.has(prototype)) {
    const own = Object.entries(Object.getOwnPropertyDescriptors(prototype))
      .flatMap(([key, { get }]) => get ? [key] : []);
    getters.set(prototype, [...new Set([...gettersOf(prototype), ...own])]);
  }
  return getters.get(prototype)!;
}
