/** The columns of a Parquet file: structs are taken apart, and the metadata of writers is heeded. */
import { type FileMetaData, parquetSchema, type SchemaElement, type SchemaTree } from "hyparquet";
import { ARROW, type ArrowType } from "../../../table/arrow_cells.ts";
import { arrowUnit, pandasIndexes } from "../../../table/arrow_fields.ts";

export interface ParquetField {
  /** The dotted path, for a member of a struct. */
  readonly name: string;
  /** From the root down to the column. */
  readonly schemaPath: SchemaTree[];
  readonly unit: string | undefined;
  readonly index: boolean;
}

const UNITS: Readonly<Record<string, string | undefined>> = {
  MILLIS: "ms",
  TIME_MILLIS: "ms",
  MICROS: "µs",
  TIME_MICROS: "µs",
  NANOS: "ns",
};

export async function parquetFields(
  metadata: FileMetaData,
  skip?: (name: string) => boolean,
): Promise<ParquetField[]> {
  const noted = (key: string) => metadata.key_value_metadata?.find((it) => it.key === key)?.value;
  const indexes = pandasIndexes(noted("pandas"));
  const durations = await durationUnits(noted("ARROW:schema"));

  function leavesOf(schemaPath: SchemaTree[]): ParquetField[] {
    const node = schemaPath.at(-1)!, name = node.path.join(".");
    if (skip?.(name)) return [];
    if (isStruct(node)) return node.children.flatMap((child) => leavesOf([...schemaPath, child]));
    const unit = timeUnit(node.element) ?? durations.get(name);
    return [{ name, schemaPath, unit, index: indexes.has(name) }];
  }
  const root = parquetSchema(metadata);
  return root.children.flatMap((child) => leavesOf([root, child]));
}

/** A list, a map and a variant are groups too, but have an annotation. */
function isStruct({ element, children }: SchemaTree): boolean {
  return children.length > 0 && element.repetition_type !== "REPEATED" &&
    !element.converted_type && !element.logical_type;
}

function timeUnit({ logical_type: logical, converted_type: converted }: SchemaElement) {
  return UNITS[logical?.type === "TIME" ? logical.unit : converted ?? ""];
}

/** Parquet has no durations. Arrow writes them as plain integers, with its own schema beside them. */
async function durationUnits(
  encoded: string | undefined,
): Promise<Map<string, string | undefined>> {
  const units = new Map<string, string | undefined>();
  if (!encoded) return units;
  function visit(fields: ArrowType["children"] = [], prefix = ""): void {
    for (const { name = "", type } of fields) {
      if (type.typeId === ARROW.struct) visit(type.children, `${prefix}${name}.`);
      else units.set(prefix + name, arrowUnit(type));
    }
  }
  const { arrowMessages } = await import("../arrow/messages.ts");
  try {
    const bytes = Uint8Array.from(atob(encoded), (character) => character.charCodeAt(0));
    const read = (start: number, end: number) => Promise.resolve(bytes.slice(start, end));
    const { value } = await arrowMessages({ path: "", size: bytes.length, read }).next();
    visit(value?.content.fields);
  } catch {
    // The rows do not depend on this schema, which may have types that the decoder does not know.
  }
  return units;
}
