/**
 * What Copse knows of a model and XGBoost's format has no place for. It is JSON text in the
 * attribute "copse", which XGBoost keeps and ignores. docs/formats.md describes it.
 */
import type { ClassLabel } from "../../../data/dataset_data.ts";
import { ABSENT, type Absent } from "../../../data/schema.ts";
import type { Model } from "../../../model/model.ts";
import type { Field } from "../field.ts";
import { writeReading } from "./reading.ts";

export const ATTRIBUTE = "copse";
/** Version 2 adds `reading`. A model without it is written as version 1, which older releases open. */
const VERSION = 2;

export interface Extras {
  readonly dateOrigins: ReadonlyMap<string, number>;
  readonly classes?: readonly ClassLabel[];
  readonly absent: Absent;
  readonly crossing?: boolean;
  readonly reading: Field;
}

/** Undefined when there is nothing to say. */
export function writeExtras({ schema, classes, crossing }: Model): string | undefined {
  const origins = schema.features.flatMap((it) => it.kind === "date" ? [[it.name, it.origin]] : []);
  const extras = {
    dateOrigins: origins.length > 0 ? origins : undefined,
    classes: classes.labels,
    absent: schema.absent === "zero" ? "zero" : undefined,
    crossing,
    reading: writeReading(schema),
  };
  return Object.values(extras).some(Boolean)
    ? JSON.stringify({ version: extras.reading ? VERSION : 1, ...extras })
    : undefined;
}

export function readExtras(attribute: Field): Extras {
  if (!attribute.present) return { dateOrigins: new Map(), absent: "missing", reading: attribute };
  const json = attribute.json();
  const version = json.get("version").integer(1, Number.MAX_SAFE_INTEGER);
  if (version > VERSION) {
    json.fail(
      `a newer Copse wrote version ${version}, and this one reads up to ${VERSION}. Upgrade Copse`,
      "newer_version",
    );
  }
  const origins = json.get("dateOrigins").or([]).items().map((pair) => {
    const [name, origin] = pair.items(2);
    return [name.text(), origin.integer(-8.64e15, 8.64e15)] as const;
  });

  return {
    dateOrigins: new Map(origins),
    classes: readClassLabels(json.get("classes")),
    absent: readAbsent(json.get("absent")),
    crossing: json.get("crossing").or(false).flag(),
    reading: json.get("reading"),
  };
}

export function readClassLabels(json: Field): ClassLabel[] | undefined {
  const labels = json.or([]).items().map((label) =>
    typeof label.value === "object" ? label.expected("a class label") : label.value as ClassLabel
  );
  return labels.length > 0 ? labels : undefined;
}

export function readAbsent(json: Field): Absent {
  return json.or("missing").choice(ABSENT);
}
