import { arrowCells, arrowKind, type ArrowTable, plainFloats } from "../../../table/arrow_cells.ts";
import { CellEncoder, checkKinds, unusableColumn } from "../../../table/cell_encoder.ts";
import type { ReadOptions, Table } from "../../../table/table.ts";
import type { TextOptions } from "../../../table/text_options.ts";
import { batchRows, locatorFrom, rowLocator } from "../batch_size.ts";
import { checkDistinct } from "../column_names.ts";
import { explainingDamage } from "../damage.ts";
import type { Source } from "../source/source.ts";
import { arrowTables } from "./tables.ts";

/** Reads an Arrow IPC file (Feather) or stream, holding one record batch at a time. */
export function readArrow(
  source: Source,
  options: ReadOptions,
  text: TextOptions,
): AsyncIterable<Table> {
  return explainingDamage(source.path, "Arrow", batchesOf(source, options, text));
}

async function* batchesOf(
  source: Source,
  options: ReadOptions,
  text: TextOptions,
): AsyncGenerator<Table> {
  const { path } = source;
  let fields: ReturnType<typeof fieldsOf> | undefined;
  let first = 0;
  for await (const table of arrowTables(source)) {
    const kept = fields ??= fieldsOf(table, path, options, text);
    const readers = kept.map(({ type, index }) => arrowCells(type, table.getChildAt(index)));
    const floats = kept.map(({ type, index }) => plainFloats(type, table.getChildAt(index)));
    const room = new Float64Array(batchRows(kept.length));
    for (let start = 0; start === 0 || start < table.numRows; start += room.length) {
      const rows = Math.min(room.length, table.numRows - start);
      if (rows === 0 && first > 0) break;
      const columns = kept.map(({ encoder }, i) => {
        const numbers = floats[i] &&
          encoder.takeNumbers(floats[i].subarray(start, start + rows), first);
        if (numbers) return numbers;
        const read = readers[i];
        for (let row = 0; row < rows; row++) {
          room[row] = encoder.encode(read(start + row), first + row);
        }
        return encoder.take(room.subarray(0, rows));
      });
      checkKinds(kept.map(({ encoder }) => encoder), false);
      yield {
        rows,
        columns,
        named: true,
        source: path,
        locate: locatorFrom(first, rowLocator(path)),
      };
      first += rows;
    }
  }
  checkKinds(fields!.map(({ encoder }) => encoder), true);
}

function fieldsOf({ schema }: ArrowTable, path: string, options: ReadOptions, text: TextOptions) {
  const fields = schema.fields.flatMap(({ name: given, type }, index) => {
    const name = given ?? "";
    if (options.skip?.(name)) return [];
    const stored = arrowKind(type);
    if (!stored) throw unusableColumn(path, name, "nested or binary values");
    const settings = { stored, required: options.kindOf?.(name), missing: text.missing };
    return [{ index, type, encoder: new CellEncoder(name, settings, rowLocator(path)) }];
  });
  checkDistinct(fields.map(({ encoder }) => encoder.name), path);
  return fields;
}
