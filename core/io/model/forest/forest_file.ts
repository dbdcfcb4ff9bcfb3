/** The binary form of a forest; docs/formats.md describes it. */
import { host } from "../../../../ffi/host/host.ts";
import { startsWith } from "../../../base/bytes.ts";
import { DataError } from "../../../base/errors.ts";
import type { Feature } from "../../../data/schema.ts";
import type { ModelInfo } from "../../../model/model.ts";
import { OBJECTIVES } from "../../../objective/objectives.ts";
import type { Layout } from "../../../score/layout.ts";
import { checkLayout } from "../../../score/layout_check.ts";
import { readAbsent, readClassLabels } from "../copse/attribute.ts";
import { withReading, writeReading } from "../copse/reading.ts";
import { Field } from "../field.ts";
import { checkInfo, MOST_OUTPUTS } from "../info_check.ts";

const MAGIC = "COPSEFOR";
/** Version 2 adds `reading`. A forest without it is written as version 1, which older releases open. */
const VERSION = 2;
/** The magic, then a word each: version, checksum of all that follows it, words of the layout. */
const HEADER_BYTES = 20;
const CHECKED_FROM = 16;

export function isForestFile(bytes: Uint8Array): boolean {
  return startsWith(bytes, MAGIC);
}

export function writeForestFile(
  { schema, objective, objectiveParameters, classes, baseScore, crossing }: ModelInfo,
  { words }: Layout,
  Memory: new (bytes: number) => ArrayBufferLike = ArrayBuffer,
): Uint8Array {
  const { named, absent } = schema;
  const features = schema.features.map((it) => ({ ...it, unit: undefined }));
  const info = {
    schema: { features, named, absent },
    objective,
    objectiveParameters,
    classes,
    baseScore: [...baseScore],
    crossing,
    reading: writeReading(schema),
  };
  const notes = new TextEncoder().encode(JSON.stringify(info));
  const bytes = new Uint8Array(new Memory(HEADER_BYTES + words.byteLength + notes.length));
  const header = new Uint32Array(bytes.buffer, MAGIC.length, 3);
  bytes.set(new TextEncoder().encode(MAGIC));
  header.set([info.reading ? VERSION : 1, 0, words.length]);
  new Uint32Array(bytes.buffer, HEADER_BYTES, words.length).set(words);
  bytes.set(notes, HEADER_BYTES + words.byteLength);
  header[1] = host.crc32(bytes.subarray(CHECKED_FROM));
  return bytes;
}

export function readForestFile(
  given: Uint8Array,
  source: string,
): { info: ModelInfo; layout: Layout } {
  const fail = (problem: string): never => {
    throw new DataError(`${source} is damaged or cut short: ${problem}.`, { code: "damaged_file" });
  };
  if (given.length < HEADER_BYTES) fail("it ends within its header");
  // Kernels trust what is checked here, so it must be safe from the caller's later writes.
  const inPlace = given.buffer instanceof SharedArrayBuffer && given.byteOffset % 4 === 0;
  const bytes = inPlace ? given : new Uint8Array(given);
  const [version, checksum, count] = new Uint32Array(
    bytes.buffer,
    bytes.byteOffset + MAGIC.length,
    3,
  );
  if (version < 1 || version > VERSION) {
    throw new DataError(
      `${source} has version ${version} of the forest format, and this Copse reads up to version ${VERSION}. Upgrade Copse.`,
      { code: "newer_version", file: source },
    );
  }
  const notesStart = HEADER_BYTES + 4 * count;
  if (notesStart >= bytes.length) fail("it ends within its trees");
  if (host.crc32(bytes.subarray(CHECKED_FROM)) !== checksum) fail("its checksum does not match");
  let notes: unknown;
  try {
    notes = JSON.parse(new TextDecoder().decode(bytes.slice(notesStart)));
  } catch {
    fail("its description is not JSON");
  }
  const info = readInfo(new Field(notes, source));
  const words = new Uint32Array(bytes.buffer, bytes.byteOffset + HEADER_BYTES, count);
  return { info, layout: checkLayout(words, info.schema.features.length, info.outputs, fail) };
}

function readInfo(json: Field): ModelInfo {
  const schema = json.get("schema");
  const baseScore = json.get("baseScore").floats();
  const info = {
    schema: withReading({
      features: schema.get("features").items().map(readFeature),
      named: schema.get("named").flag(),
      absent: readAbsent(schema.get("absent")),
    }, json.get("reading")),
    objective: json.get("objective").choice(Object.keys(OBJECTIVES)),
    objectiveParameters: json.get("objectiveParameters").texts(),
    classes: {
      count: json.get("classes").get("count").integer(0, MOST_OUTPUTS),
      labels: readClassLabels(json.get("classes").get("labels")),
    },
    outputs: baseScore.length,
    baseScore,
    crossing: json.get("crossing").or(false).flag() || undefined,
  };
  checkInfo(info, json);
  return info;
}

function readFeature(json: Field): Feature {
  const kind = json.get("kind").choice(["number", "date", "category"]);
  const name = json.get("name").text();
  const optional = <T>(key: string, read: (field: Field) => T): T | undefined =>
    json.get(key).present ? read(json.get(key)) : undefined;
  if (kind === "date") return { kind, name, origin: json.get("origin").integer(-8.64e15, 8.64e15) };
  if (kind === "category") {
    const categories = optional("categories", (list) => list.items().map((it) => it.text()));
    return {
      kind,
      name,
      categories,
      numberType: optional("numberType", (it) => it.integer(7, 16)),
    };
  }
  const cuts = optional("cuts", (list) => list.items().map((it) => it.number()));
  return { kind, name, cuts, zeroIsMissing: optional("zeroIsMissing", (it) => it.flag()) };
}
