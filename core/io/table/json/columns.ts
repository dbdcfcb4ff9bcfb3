import { DataError } from "../../../base/errors.ts";
import { show } from "../../../base/text.ts";
import { CellEncoder, checkKinds, unusableColumn } from "../../../table/cell_encoder.ts";
import type { Column, ReadOptions, Table } from "../../../table/table.ts";
import { BATCH_CELLS, batchRows } from "../batch_size.ts";
import { type JsonRows, MOST_COLUMNS, TOO_MANY_COLUMNS } from "./rows.ts";
import { NESTED } from "./scanner.ts";

interface Slot {
  readonly key: string;
  /** Absent for a column that is skipped. */
  readonly encoder?: CellEncoder;
  /** A caller that gives a kind may use each batch alone, so the column is in all of them. */
  readonly inEveryBatch: boolean;
  /** Absent until the current batch has the key. */
  values?: Float64Array;
  lastRow: number;
}

/** Sorts the cells of JSON rows into columns, which come in the order of their first keys. */
export class JsonColumns {
  /** Of the current batch. */
  rows = 0;
  readonly #slots = new Map<string, Slot>();
  /** The slots of the row before. Most rows have the same keys in the same order. */
  readonly #recent: Slot[] = [];
  /** The columns of the current batch. */
  #due: Slot[] = [];
  #capacity = 0;
  #cells = 0;

  constructor(
    private readonly options: ReadOptions,
    private readonly missing: readonly string[] | undefined,
    private readonly locate: Table["locate"],
  ) {}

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
  inOrder(): Column[] | undefined {
    const slots = [...this.#slots.values()].filter(({ encoder }) => encoder);
    if (this.#due.every((slot, i) => slot === slots[i])) return undefined;
    return slots.map(({ key }) => ({ kind: "number", name: key, values: new Float32Array(0) }));
  }

  append({ keys, cells, width, count }: JsonRows): void {
    const row = count - 1;
    if (this.rows === 0) this.#capacity = batchRows(Math.max(width, this.#slots.size));
    for (let i = 0; i < width; i++) {
      const slot = this.#slotOf(keys[i], i, row);
      const cell = cells[i];
      if (!slot.encoder) continue;
      if (slot.lastRow === row) {
        throw new DataError(
          `${this.locate(row)}: the key ${show(slot.key)} appears twice. Keep one.`,
        );
      }
      if (cell === NESTED) {
        const fix = row === 0
          ? " If it holds the table, give a list of rows in place of the object."
          : "";
        throw unusableColumn(String(this.locate(row)), slot.key, "nested values", fix);
      }
      slot.lastRow = row;
      (slot.values ??= this.#allocate(slot))[this.rows] = slot.encoder.encode(cell, row);
    }
    this.rows++;
  }

  /** Ends the batch. */
  take(atEnd: boolean): Column[] {
    const slots = atEnd ? [...this.#slots.values()] : this.#due;
    checkKinds(slots.flatMap(({ encoder }) => encoder ?? []), atEnd);
    const columns = this.#due.map((slot) => {
      const values = slot.values ?? new Float64Array(this.rows).fill(NaN);
      slot.values = undefined;
      return slot.encoder!.take(values.subarray(0, this.rows));
    });
    this.#due = this.#due.filter(({ inEveryBatch }) => inEveryBatch);
    this.rows = this.#cells = 0;
    return columns;
  }

  #allocate(slot: Slot): Float64Array {
    if (!slot.inEveryBatch) this.#due.push(slot);
    this.#cells += this.#capacity;
    return new Float64Array(this.#capacity).fill(NaN);
  }

  #slotOf(key: string, position: number, row: number): Slot {
    const recent = this.#recent[position];
    if (recent?.key === key) return recent;
    return this.#recent[position] = this.#slots.get(key) ?? this.#add(key, row);
  }

  #add(key: string, row: number): Slot {
    if (this.#slots.size === MOST_COLUMNS) {
      throw new DataError(`${this.locate(row)}: ${TOO_MANY_COLUMNS}`);
    }
    const skipped = this.options.skip?.(key);
    const required = skipped ? undefined : this.options.kindOf?.(key);
    const encoder = skipped
      ? undefined
      : new CellEncoder(key, { required, missing: this.missing }, this.locate);
    const slot = { key, encoder, inEveryBatch: !!required, values: undefined, lastRow: -1 };
    this.#slots.set(key, slot);
    if (slot.inEveryBatch) this.#due.push(slot);
    return slot;
  }
}
