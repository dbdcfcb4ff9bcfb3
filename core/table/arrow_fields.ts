/** The columns of an Arrow table: structs are taken apart, and the metadata of pandas is heeded. */
import { ARROW, type ArrowTable, type ArrowType, structMember } from "./arrow_cells.ts";

export interface ArrowField {
  /** The dotted path, for a member of a struct. */
  readonly name: string;
  readonly type: ArrowType;
  readonly column: unknown;
  readonly unit: string | undefined;
  readonly index: boolean;
}

/** By the number that the format gives a unit. */
const UNITS = ["s", "ms", "µs", "ns"];

export function arrowFields(table: ArrowTable, skip?: (name: string) => boolean): ArrowField[] {
  const { fields, metadata } = table.schema as ArrowTable["schema"] & {
    metadata?: ReadonlyMap<string, string> | null;
  };
  const indexes = pandasIndexes(metadata?.get("pandas"));

  function leavesOf(name: string, type: ArrowType, columnOf: () => unknown): ArrowField[] {
    if (skip?.(name)) return [];
    const column = columnOf();
    if (type.typeId !== ARROW.struct) {
      return [{ name, type, column, unit: arrowUnit(type), index: indexes.has(name) }];
    }
    return type.children!.flatMap((child, position) =>
      leavesOf(`${name}.${child.name ?? ""}`, child.type, () => structMember(column, position))
    );
  }
  return fields.flatMap(({ name, type }, i) =>
    leavesOf(name ?? "", type, () => table.getChildAt(i))
  );
}

/** Of a duration or a time of day. */
export function arrowUnit(type: ArrowType): string | undefined {
  if (type.typeId === ARROW.dictionary) return arrowUnit(type.dictionary!);
  if (type.typeId === ARROW.runEndEncoded) return arrowUnit(type.children![1].type);
  return type.typeId === ARROW.duration || type.typeId === ARROW.time
    ? UNITS[type.unit!]
    : undefined;
}

/** The columns that were the index of a data frame, from what pandas keeps under the key "pandas". */
export function pandasIndexes(metadata: string | undefined): Set<unknown> {
  // Python writes NaN, which is not JSON, into the attributes of a frame.
  const list = /"index_columns":\s*(\[(?:"(?:[^"\\]|\\.)*"|[^"\]])*\])/.exec(metadata ?? "")?.[1];
  try {
    return new Set(JSON.parse(list ?? "[]"));
  } catch {
    return new Set();
  }
}
