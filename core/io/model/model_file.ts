/** Models to and from bytes and files. */
import { CopseError } from "../../../ffi/error.ts";
import { host } from "../../../ffi/host/host.ts";
import { bytesOf } from "../../base/bytes.ts";
import { DataError, warnOnConsole } from "../../base/errors.ts";
import { pathOf } from "../../base/path.ts";
import type { Model } from "../../model/model.ts";
import { layOut } from "../../score/lay_out.ts";
import { treesOf } from "../../score/layout_trees.ts";
import { writeAtomically } from "../atomic_write.ts";
import { type DumpOptions, inRounds, refuseDumpOptions } from "./bare_model.ts";
import { isFastForest, readFastForest } from "./dump/fastforest.ts";
import { isTextDump, readTextDump } from "./dump/read_text_dump.ts";
import { Field } from "./field.ts";
import { isForestFile, readForestFile, writeForestFile } from "./forest/forest_file.ts";
import { isLightGbm, readLightGbm } from "./lightgbm/read_lightgbm.ts";
import { fileOf, IN_MEMORY, lineIn } from "./source.ts";
import { withFloatThresholds } from "./xgboost/float_thresholds.ts";
import { parse, writeJson } from "./xgboost/json.ts";
import { readModel } from "./xgboost/read_model.ts";
import { isUbjson, readUbjson } from "./xgboost/ubjson_read.ts";
import { writeUbjson } from "./xgboost/ubjson_write.ts";
import { type TreeWriter, writeModel } from "./xgboost/write_model.ts";

type Writer = (model: Model, treeWriter?: TreeWriter) => Uint8Array;

/** Each is also the extension that `saveModel` takes for it. */
export const WRITERS: Readonly<Record<"json" | "ubj" | "forest", Writer>> = {
  json: (model, treeWriter) => writeJson(writeModel(withFloatThresholds(model), treeWriter)),
  ubj: (model, treeWriter) => writeUbjson(writeModel(withFloatThresholds(model), treeWriter)),
  forest: (model) => writeForestFile(model, layOut(model.rounds.flat())),
};

export function writerFor(path: string): Writer {
  const [, write = WRITERS.json] =
    Object.entries(WRITERS).find(([name]) => path.toLowerCase().endsWith(`.${name}`)) ?? [];
  return write;
}

export async function saveModel(model: Model, target: string | URL): Promise<void> {
  const path = pathOf(target);
  await writeAtomically(path, writerFor(path)(model));
}

export async function readModelBytes(
  source: unknown,
): Promise<{ bytes: Uint8Array; name: string }> {
  const given = bytesOf(source);
  if (given) return { bytes: given, name: IN_MEMORY.model };
  const name = pathOf(source as string | URL);
  const bytes = await host.files.read(name).catch((cause: Error & { code?: string }) => {
    if (!cause.code || cause instanceof CopseError) throw cause;
    const reason = cause.code === "ENOENT" ? "there is no such file" : cause.message;
    throw new DataError(
      `Cannot read the model ${name}: ${reason}.`,
      { code: "cannot_read", file: name, cause },
    );
  });
  return { bytes, name };
}

interface Format {
  readonly name: string;
  /** `start` is the text of the first bytes. */
  matches(start: string, bytes: Uint8Array): boolean;
  read(bytes: Uint8Array, source: string, options: DumpOptions): Model;
  /** Whether the file leaves things for the caller to say. */
  readonly takesOptions?: boolean;
}

const FORMATS: readonly Format[] = [
  { name: "Copse forest", matches: (_, bytes) => isForestFile(bytes), read: readForest },
  {
    name: "FastForest binary",
    matches: (_, bytes) => isFastForest(bytes),
    read: readFastForest,
    takesOptions: true,
  },
  {
    name: "XGBoost UBJSON",
    matches: (_, bytes) => isUbjson(bytes),
    read: (bytes, source, { onWarning = warnOnConsole }) =>
      readModel(new Field(readUbjson(bytes, source), source), onWarning),
  },
  { name: "XGBoost JSON", matches: (start) => /^\s*\{/.test(start), read: readJson },
  {
    name: "LightGBM text",
    matches: isLightGbm,
    read: (bytes, source, options) => readLightGbm(wholeText(bytes, source), source, options),
  },
  {
    name: "XGBoost text dump",
    matches: isTextDump,
    read: (bytes, source, options) => readTextDump(wholeText(bytes, source), source, options),
    takesOptions: true,
  },
];

/** Files that people take for models, and what to do instead. */
const LOOK_ALIKES: readonly [(start: string, bytes: Uint8Array) => boolean, string][] = [
  [(_, bytes) => bytes.length === 0, "is empty."],
  [
    (start) => /^\s*\[/.test(start),
    "is a list, like the JSON dump of XGBoost's dump_model. A dump lacks the objective and the base score: write the model with save_model.",
  ],
  [
    (_, [a, b]) => a === 0x80 && b <= 5,
    'is a Python pickle. Load it in Python and call save_model("model.json").',
  ],
  [(_, [a, b]) => a === 0x1f && b === 0x8b, "is compressed with gzip. Unpack it first."],
  [
    (start, bytes) =>
      start.startsWith("binf") || /gbtree|gblinear|dart/.test(textOf(bytes.subarray(136, 256))),
    'looks like the old binary format of XGBoost. Load it in XGBoost 3.0 or earlier and call save_model("model.json").',
  ],
];

export function formatOf(bytes: Uint8Array, source: string): Format {
  const start = textOf(bytes.subarray(0, 1024));
  const format = FORMATS.find(({ matches }) => matches(start, bytes));
  if (format) return format;
  const [, problem] = LOOK_ALIKES.find(([matches]) => matches(start, bytes)) ??
    [
      ,
      `is of an unknown format, or is cut short. Copse reads ${
        FORMATS.map(({ name }) => name).join(", ")
      }.`,
    ];
  throw new DataError(
    `${source} ${problem}`,
    { code: "unknown_format", file: fileOf(source) },
  );
}

export function decodeModel(bytes: Uint8Array, source: string, options: DumpOptions = {}): Model {
  const format = formatOf(bytes, source);
  if (!format.takesOptions) refuseDumpOptions(source, options);
  return format.read(bytes, source, options);
}

export function textOf(bytes: Uint8Array, fatal = false): string {
  // Editors on Windows save UTF-16 with a byte-order mark.
  const encoding = { 0xfffe: "utf-16le", 0xfeff: "utf-16be" }[bytes[0] << 8 | bytes[1]];
  return new TextDecoder(encoding, { fatal }).decode(bytes);
}

/** A guess at another encoding could garble a category, which would then never match. */
function wholeText(bytes: Uint8Array, source: string): string {
  try {
    return textOf(bytes, true);
  } catch (cause) {
    if (!(cause instanceof TypeError)) {
      throw new DataError(
        `${source} is too large to read as text. Save it as UBJSON.`,
        { code: "too_large", file: fileOf(source), cause },
      );
    }
    const line = textOf(bytes).split("\ufffd", 1)[0].split("\n").length;
    throw new DataError(
      "it is not UTF-8, or is cut short. Save it as UTF-8.",
      { code: "bad_encoding", at: lineIn(source, line) },
    );
  }
}

function readForest(bytes: Uint8Array, source: string): Model {
  const { info, layout } = readForestFile(bytes, source);
  return { ...info, parallelTrees: 1, rounds: inRounds(treesOf(layout)), attributes: new Map() };
}

function readJson(bytes: Uint8Array, source: string, options: DumpOptions): Model {
  const text = wholeText(bytes, source);
  let document: unknown;
  try {
    document = parse(text);
  } catch (cause) {
    throw new DataError(
      `${source} is not a JSON model, or is cut short (${(cause as Error).message}).`,
      { code: "damaged_file", file: fileOf(source), cause },
    );
  }
  const root = new Field(document, source);
  if (root.get("nodeid").present || root.get("tree_info").present) {
    throw new DataError(
      `${source} is a JSON dump, not a model. Write the model with save_model.`,
      { code: "unknown_format", file: fileOf(source) },
    );
  }
  return readModel(root, options.onWarning ?? warnOnConsole);
}
