import { DataError } from "../../../base/errors.ts";
import { show } from "../../../base/text.ts";
import { foldName } from "../../../table/names.ts";
import type { RawColumn } from "../../../table/raw_table.ts";
import type { ReadOptions, Table } from "../../../table/table.ts";
import { TypedCells } from "../../../table/typed_cells.ts";
import { BATCH_CELLS, batchRows } from "../batch_size.ts";
import { type JsonRows, MOST_COLUMNS, TOO_MANY_COLUMNS } from "./rows.ts";
import { NESTED } from "./scanner.ts";

interface Slot {
  readonly key: string;
  readonly skipped: boolean;
  /** A caller that names a column may use each batch alone, so the column is in all of them. */
  readonly inEveryBatch: boolean;
  /** Absent until the current batch has the key. */
  cells?: TypedCells;
  unusable?: RawColumn["unusable"];
  /** True once it has had a value other than null. */
  filled?: boolean;
  lastRow: number;
}

const NESTED_FIRST = "nested values (if they are the table, give the list of rows by itself)";

/** Sorts the cells of JSON rows into columns, which come in the order of their first keys. */
export class JsonColumns {
  /** Of the current batch. */
  rows = 0;
  readonly #slots = new Map<string, Slot>();
  /** The slots of the row before. Most rows have the same keys in the same order. */
  readonly #recent: Slot[] = [];
  /** The columns of the current batch. */
  #due: Slot[] = [];
  readonly #wanted: Set<string>;
  #capacity = 0;
  #cells = 0;

  constructor(
    private readonly options: ReadOptions,
    private readonly locate: Table["locate"],
  ) {
    this.#wanted = new Set(options.names?.map(foldName));
  }

  /** Rows that keep bringing new keys end a batch early. */
  get full(): boolean {
    return this.rows === this.#capacity || this.#cells > 2 * BATCH_CELLS;
  }

  has(key: string): boolean {
    return this.#slots.has(key);
  }

  /** Makes the keys of the current row known, without its values. */
  declare({ keys, width, count }: JsonRows): void {
    for (let i = 0; i < width; i++) this.#slotOf(keys[i], i, count - 1);
  }

  /** Every column without its values, unless the first batch and those after it keep their order. */
  inOrder(): RawColumn[] | undefined {
    const slots = [...this.#slots.values()].filter(({ skipped }) => !skipped);
    if (this.#due.every((slot, i) => slot === slots[i])) return undefined;
    return slots.map(({ key }) => new TypedCells(0).column({ name: key }));
  }

  append({ keys, cells, width, count }: JsonRows): void {
    const row = count - 1;
    if (this.rows === 0) this.#capacity = batchRows(Math.max(width, this.#slots.size));
    for (let i = 0; i < width; i++) {
      const slot = this.#slotOf(keys[i], i, row);
      const cell = cells[i];
      if (slot.skipped) continue;
      if (slot.lastRow === row) {
        throw new DataError(`the key ${show(slot.key)} appears twice. Keep one.`, {
          code: "duplicate_column",
          at: this.locate(row),
          column: slot.key,
        });
      }
      slot.lastRow = row;
      slot.filled ||= cell !== null;
      slot.cells ??= this.#allocate(slot);
      if (cell !== NESTED) slot.cells.set(this.rows, cell);
      else {slot.unusable ??= {
          holds: row === 0 ? NESTED_FIRST : "nested values",
          at: this.locate(row),
        };}
    }
    this.rows++;
  }

  /** Ends the batch. A null in place of an object makes its members missing, and is no column. */
  take({ parents }: JsonRows): RawColumn[] {
    const columns = this.#due.map((slot) => {
      const { key: name, cells = new TypedCells(this.rows), unusable } = slot;
      slot.cells = undefined;
      return cells.column({ name, unusable }, this.rows);
    });
    const isColumn = ({ key, filled, inEveryBatch }: Slot) =>
      filled || inEveryBatch || !parents.has(key);
    const kept = columns.filter((_, i) => isColumn(this.#due[i]));
    this.#due = this.#due.filter(({ inEveryBatch }) => inEveryBatch);
    this.rows = this.#cells = 0;
    return kept;
  }

  #allocate(slot: Slot): TypedCells {
    if (!slot.inEveryBatch) this.#due.push(slot);
    this.#cells += this.#capacity;
    return new TypedCells(this.#capacity);
  }

  #slotOf(key: string, position: number, row: number): Slot {
    const recent = this.#recent[position];
    if (recent?.key === key) return recent;
    return this.#recent[position] = this.#slots.get(key) ?? this.#add(key, row);
  }

  #add(key: string, row: number): Slot {
    if (this.#slots.size === MOST_COLUMNS) {
      throw new DataError(TOO_MANY_COLUMNS, { code: "too_large", at: this.locate(row) });
    }
    const skipped = !!this.options.skip?.(key);
    const inEveryBatch = !skipped && this.#wanted.has(foldName(key));
    const slot = { key, skipped, inEveryBatch, cells: undefined, lastRow: -1 };
    this.#slots.set(key, slot);
    if (slot.inEveryBatch) this.#due.push(slot);
    return slot;
  }
}
