import { Dictionary } from "../../data/dictionary.ts";
import type { Column, ColumnKind } from "../../data/table.ts";
import { ValueBuffer } from "./value_buffer.ts";

/** Gathers one column, a batch of values at a time. Categories arrive as `dictionary` codes. */
export class ColumnBuilder {
  readonly dictionary: Dictionary;
  readonly values: ValueBuffer;

  constructor(readonly name: string, expectedRows: number) {
    this.dictionary = new Dictionary(name);
    this.values = new ValueBuffer(expectedRows);
  }

  finish(kind: ColumnKind, booleans: boolean): Column {
    const { name, values } = this;
    if (kind === "number") return { kind, name, values: values.finish(), booleans };
    if (kind === "date") return { kind, name, values: values.finishWide() };
    // Every code fits float32, so the buffer has stayed narrow.
    return this.dictionary.finish(values.finish() as Float32Array);
  }
}
