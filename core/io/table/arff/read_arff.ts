import { DataError } from "../../../base/errors.ts";
import { Place } from "../../../base/place.ts";
import { show } from "../../../base/text.ts";
import { checkDistinct } from "../../../table/names.ts";
import type { RawTable } from "../../../table/raw_table.ts";
import type { ReadOptions } from "../../../table/table.ts";
import type { TextOptions } from "../../../table/text_options.ts";
import { TypedCells, unusableColumn } from "../../../table/typed_cells.ts";
import { batchRows } from "../batch_size.ts";
import { LineIndex, locator } from "../source/line_index.ts";
import type { Source } from "../source/source.ts";
import { wholeLines } from "../source/whole_lines.ts";
import { type Attribute, attributeOf } from "./attribute.ts";
import { denseValues, sparseValues, type Value } from "./values.ts";

interface Row {
  readonly text: string;
  readonly line: number;
}

/** Reads Weka's format, in which OpenML keeps its tables. */
export async function* readArff(
  source: Source,
  options: ReadOptions,
  { encoding }: TextOptions,
): AsyncGenerator<RawTable> {
  const { path } = source;
  const attributes: Attribute[] = [], rows: Row[] = [];
  let inData = false, depth = 0, yielded = false;

  function visit(chunk: string, start: number, end: number, line: number): void {
    const text = chunk.slice(start, end).trim();
    if (text === "" || text[0] === "%") return;
    if (inData) return void rows.push({ text, line });
    const fault = faultAt(path, line);
    const keyword = /^@(\w+)/.exec(text)?.[1].toLowerCase();
    if (keyword === "data") inData = true;
    else if (keyword === "end") depth--;
    else if (keyword === "attribute") {
      const attribute = attributeOf(text, fault);
      if (depth === 0) attributes.push(attribute);
      if (attribute.unusable === "nested values") depth++;
    } // KEEL adds @inputs and @outputs, which say nothing about the rows.
    else if (!keyword) {
      throw fault(`expected @attribute or @data, found ${show(text)}. Start a comment with %.`);
    }
  }

  for await (const _ of wholeLines(source, visit, encoding)) {
    for (const size = batchRows(attributes.length); rows.length >= size; yielded = true) {
      yield batchOf(rows.splice(0, size), attributes, path, options);
    }
  }
  if (!inData) {
    throw new DataError(`${path} has no @data line. It may be cut short: copy it again.`, {
      code: "damaged_file",
      file: path,
    });
  }
  if (rows.length > 0 || !yielded) yield batchOf(rows, attributes, path, options);
}

function batchOf(
  rows: readonly Row[],
  attributes: readonly Attribute[],
  path: string,
  options: ReadOptions,
): RawTable {
  const wanted = attributes.flatMap((attribute, position) =>
    options.skip?.(attribute.name)
      ? []
      : [{ attribute, position, cells: new TypedCells(rows.length) }]
  );
  checkDistinct(wanted.map(({ attribute }) => attribute.name), Place.file(path));
  const lines = new LineIndex();
  rows.forEach(({ text, line }, row) => {
    lines.add(line);
    const values = valuesOf(text, attributes.length, faultAt(path, line));
    for (const { attribute, position, cells } of wanted) {
      const value = values[position];
      if (value === null) continue;
      const cell = value === undefined ? attribute.zero ?? null : attribute.parse(value);
      if (cell === undefined) {
        throw new DataError(
          `expected ${attribute.allows}, found ${show(value)}. Fix the value, or write ? for none.`,
          { code: "bad_cell", at: Place.line(path, line).column(attribute.name) },
        );
      }
      cells.set(row, cell);
    }
  });
  const columns = wanted.map(({ attribute: { name, declared, unusable }, cells }) =>
    unusable ? unusableColumn(name, { holds: unusable }) : cells.column({ name, declared })
  );
  return { rows: rows.length, columns, named: true, source: path, locate: locator(path, lines) };
}

const WEIGHTED = "the row has a weight in braces, which Copse does not read. " +
  "Make the weights an attribute.";

/** Undefined for what a sparse row leaves out. */
function valuesOf(
  text: string,
  width: number,
  fault: ReturnType<typeof faultAt>,
): (Value | undefined)[] {
  if (text[0] !== "{") {
    const values = denseValues(text, fault, width);
    if (values.length === width) return values;
    if (/^\{.*\}$/.test(values.at(-1) ?? "")) throw fault(WEIGHTED);
    throw fault(
      `expected ${width} values, one for each attribute, found ${values.length}. ` +
        "Write ? for a missing value, and quote one that holds a comma.",
    );
  }
  const [entries, rest] = sparseValues(text, fault);
  if (!/^[\s,]*(%|$)/.test(rest)) {
    throw fault(rest.includes("{") ? WEIGHTED : `found ${show(rest)} after the row. Remove it.`);
  }
  const values = new Array<Value | undefined>(width);
  for (const [index, value] of entries) {
    if (index >= width) {
      throw fault(`expected an index below ${width}, found ${index}. Count from 0.`);
    }
    values[index] = value;
  }
  return values;
}

function faultAt(path: string, line: number) {
  return (problem: string) =>
    new DataError(problem, { code: "bad_syntax", at: Place.line(path, line) });
}
