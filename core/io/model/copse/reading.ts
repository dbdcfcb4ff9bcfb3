/** How a model's data was read, as our formats store it. docs/formats.md describes it. */
import type { Schema } from "../../../data/schema.ts";
import { joinConventions } from "../../../table/conventions.ts";
import { DATE_ORDERS } from "../../../table/spelled_date.ts";
import { DECIMAL_MARKS } from "../../../table/text_options.ts";
import type { Field } from "../field.ts";

/** Undefined when there is nothing to say. */
export function writeReading(
  { features, conventions = {}, labelUnit, skipped }: Schema,
): object | undefined {
  const units = features.flatMap((it) =>
    it.kind === "number" && it.unit ? [[it.name, it.unit]] : []
  );
  const reading = {
    missing: conventions.missing,
    decimal: conventions.decimal ?? undefined,
    dateOrder: conventions.dateOrder ?? undefined,
    units: units.length > 0 ? units : undefined,
    labelUnit,
    skipped,
  };
  return Object.values(reading).some(Boolean) ? reading : undefined;
}

/** The schema, with what `json` adds to it. */
export function withReading(schema: Schema, json: Field): Schema {
  if (!json.present) return schema;
  const optional = <T>(key: string, read: (field: Field) => T): T | undefined =>
    json.get(key).present ? read(json.get(key)) : undefined;
  const numeric = new Set(schema.features.flatMap((it) => it.kind === "number" ? [it.name] : []));
  const units = new Map(
    json.get("units").or([]).items().map((pair) => {
      const [name, unit] = pair.items(2);
      if (!numeric.has(name.text())) name.expected("the name of a numeric feature");
      return [name.text(), unit.text() || unit.expected("a unit")];
    }),
  );
  return {
    ...schema,
    features: schema.features.map((it) =>
      it.kind === "number" && units.has(it.name) ? { ...it, unit: units.get(it.name) } : it
    ),
    conventions: joinConventions({
      missing: optional("missing", (list) => list.items().map((it) => it.text())),
      decimal: optional("decimal", (it) => it.choice(DECIMAL_MARKS)),
      dateOrder: optional("dateOrder", (it) => it.choice(DATE_ORDERS)),
    }),
    labelUnit: optional("labelUnit", (it) => it.text()),
    skipped: optional("skipped", (list) => readSkipped(list, schema.features.length)),
  };
}

/** Any other list would bind later columns to the wrong features. */
function readSkipped(list: Field, features: number): number[] {
  const positions = [...list.integers(0, features + list.items().length - 1)];
  return positions.some((position, i) => position <= positions[i - 1])
    ? list.expected("rising positions")
    : positions;
}
