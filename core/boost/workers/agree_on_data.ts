/** Makes the shards of all workers into one dataset, without moving a row. */
import { host } from "../../../ffi/host/host.ts";
import { bytesOf } from "../../base/bytes.ts";
import {
  checkUnchanged,
  type Communicator,
  gatherBytes,
  gatherJson,
} from "../../base/communicator.ts";
import { DataError } from "../../base/errors.ts";
import { show } from "../../base/text.ts";
import {
  type ClassLabel,
  type DatasetData,
  defaultNames,
  type Labels,
} from "../../data/dataset_data.ts";
import { idleAmong, middleDay } from "../../data/infer_schema.ts";
import type { Feature, Schema } from "../../data/schema.ts";
import { joinConventions } from "../../table/conventions.ts";
import { compareText } from "../../table/dictionary.ts";
import { KINDS } from "../../table/table.ts";
import { type ColumnOutline, type Outline, outlineOf } from "./outline.ts";

type Shard = Outline & { readonly rank: number };

const FORMS = {
  sparse: "being sparse",
  named: "naming their columns",
  labels: "their number of labels",
  weights: "having weights",
  groups: "having groups",
  baseMargins: "their number of base margins",
} as const;

/** The shard, with the schema and the classes that a single process would find in all rows. */
export async function agree(
  world: Communicator,
  data: DatasetData,
  classes = 0,
): Promise<DatasetData> {
  if (world.worldSize === 1) return data;
  const own = outlineOf(data, classes);
  const outlines = await gatherJson(world, own);
  checkUnchanged(world, outlines, own);
  const all = outlines.map((it, rank) => ({ ...it, rank }));
  const shards = all.filter(({ rows }) => rows > 0);
  if (shards.length === 0) {
    throw new DataError(`${data.source} has no rows on any worker.`, { code: "no_rows" });
  }
  for (const [key, what] of Object.entries(FORMS) as [keyof typeof FORMS, string][]) {
    const other = shards.find(({ form }) => form[key] !== shards[0].form[key]);
    if (other) {
      throw new DataError(
        `The shards of rank ${shards[0].rank} and rank ${other.rank} differ in ${what}.`,
        { code: "workers_disagree" },
      );
    }
  }
  const schema = joinSchemas(shards);
  const shard = data.rows > 0 ? data : emptyShard(data, schema, shards[0].form);
  const store = shard.store.kind === "sparse"
    ? { ...shard.store, absent: schema.absent, widthInferred: true }
    : shard.store;
  return {
    ...shard,
    store,
    labels: shard.labels && joinLabels(shard.labels, shards),
    agreed: { schema, rows: shards.reduce((sum, { rows }) => sum + rows, 0) },
  };
}

function joinSchemas(shards: readonly Shard[]): Schema {
  const [{ named, form, absent = "missing", skipped }] = shards;
  const lists = shards.map(({ columns }) => {
    if (!("width" in columns)) return columns;
    return (columns.names ?? defaultNames(columns.width)).map((
      name,
    ) => ({ name, kind: "number", declared: "number" } as const));
  });
  const byName = new Map<string, { rank: number; column: ColumnOutline }[]>();
  lists.forEach((columns, i) => {
    for (const column of columns) {
      if (!byName.has(column.name)) byName.set(column.name, []);
      byName.get(column.name)!.push({ rank: shards[i].rank, column });
    }
  });
  const features = [...byName].map(([name, parts]) => {
    const lacking = form.sparse && !named
      ? undefined
      : shards.find(({ rank }, i) => parts[i]?.rank !== rank);
    if (lacking) {
      throw new DataError(
        `The shard of rank ${lacking.rank} lacks the column ${show(name)}, which rank ${
          parts[0].rank
        } has.`,
        { code: "missing_column", column: name },
      );
    }
    return joinColumns(name, parts);
  });
  const conventions = shards.map((it) => it.conventions).reduce((a, b) => joinConventions(a, b));
  const isIdle = idleAmong(
    [...byName.values()].map((parts) => parts.every(({ column }) => !column.kind)),
  );
  const labelUnit = shards.find((it) => it.labelUnit)?.labelUnit;
  return { features, named, absent, conventions, labelUnit, skipped, isIdle };
}

function joinColumns(
  name: string,
  parts: readonly { rank: number; column: ColumnOutline }[],
): Feature {
  const present = parts.filter(({ column }) => column.kind);
  const kind = present[0]?.column.kind ??
    (parts.find(({ column }) => column.categories) ?? parts[0]).column.declared;
  const other = present.find(({ column }) => column.kind !== kind);
  if (other) {
    throw new DataError(
      (option) =>
        `Column ${show(name)} holds ${KINDS[kind]} on rank ${present[0].rank}, but ${
          KINDS[other.column.kind!]
        } ` +
        `on rank ${other.rank}. Make them agree, or pass ${option("categorical", [name])}.`,
      { code: "workers_disagree", column: name },
    );
  }
  if (kind === "number") {
    return {
      kind,
      name,
      unit: present.find(({ column }) => column.unit)?.column.unit,
    };
  }
  if (kind === "category") {
    return {
      kind,
      name,
      categories: [...new Set(parts.flatMap(({ column }) => column.categories ?? []))].sort(
        compareText,
      ),
    };
  }
  const times = present.flatMap(({ column }) => column.range!);
  return { kind, name, origin: middleDay(Math.min(...times), Math.max(...times)) };
}

function joinLabels(own: Labels, shards: readonly Shard[]): Labels {
  const outlines = shards.map(({ labels }) => labels!);
  // Beside numbers, false and true are 0 and 1.
  const plain = outlines.some(({ names }) => !names);
  const types = outlines.map(({ names }) =>
    !names || (plain && typeof names[0] === "boolean") ? "plain" : typeof names[0]
  );
  const other = types.findIndex((type) => type !== types[0]);
  if (other >= 0) {
    throw new DataError(
      (option) =>
        `The labels of rank ${shards[0].rank} and rank ${
          shards[other].rank
        } are of different types. List the label under ${option("categorical")}.`,
      { code: "workers_disagree" },
    );
  }
  if (plain) {
    const unsplit = Float32Array.from(
      new Set(outlines.flatMap(({ distinct }) => distinct)),
      Number,
    );
    return {
      ...own,
      names: undefined,
      unsplit,
      rounded: outlines.find((it) => it.rounded)?.rounded,
    };
  }
  const order = (a: ClassLabel, b: ClassLabel): number =>
    typeof a === "string" ? compareText(a, b as string) : Number(a) - Number(b);
  const names = [...new Set(outlines.flatMap((it) => it.names!))].sort(order);
  const numbers = new Map(names.map((name, i) => [name, i]));
  return { targets: 1, names, values: own.values.map((index) => numbers.get(own.names![index])!) };
}

/** A worker without rows must still take every step as the others do. */
function emptyShard(
  { source, locate }: DatasetData,
  { features, named }: Schema,
  form: Outline["form"],
): DatasetData {
  const values = new Float32Array(0);
  const matrix = {
    rows: 0,
    columns: features.length,
    rowStarts: new Uint32Array(1),
    indices: new Uint32Array(0),
    values,
  };
  return {
    rows: 0,
    features: features.map(({ name }) => name),
    named,
    store: form.sparse ? { kind: "sparse", matrix } : { kind: "matrix", values },
    labels: form.labels > 0 ? { values, targets: form.labels } : undefined,
    weights: form.weights ? values : undefined,
    groups: form.groups ? new Float64Array(0) : undefined,
    baseMargins: form.baseMargins > 0 ? values : undefined,
    source,
    locate,
  };
}

/** Refuses a group that has rows on two workers, which would be taken for two. */
export async function checkGroupsWhole(
  world: Communicator,
  { groups = new Float64Array(0), groupNames, source }: DatasetData,
): Promise<void> {
  const ids = [...new Set(groups)].map((id) => groupNames?.[id] ?? id);
  const digests = BigUint64Array.from(
    ids,
    (id) => new BigUint64Array(host.sha256(String(id)).slice(0, 8).buffer)[0],
  );
  const own = new Map(ids.map((id, i) => [digests[i], id]));
  (await gatherBytes(world, bytesOf(digests)!)).forEach((bytes, rank) => {
    const shared = rank === world.rank
      ? undefined
      : new BigUint64Array(bytes.slice().buffer).find((it) => own.has(it));
    if (shared === undefined) return;
    throw new DataError(
      `${source}: group ${
        show(own.get(shared))
      } has rows on rank ${world.rank} and on rank ${rank}. ` +
        "Sort the rows by group, and give each group an id of its own.",
      { code: "workers_disagree" },
    );
  });
}
