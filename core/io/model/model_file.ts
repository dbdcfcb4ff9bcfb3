/** Models to and from bytes and files. */
import { readFile } from "node:fs/promises";
import { pathOf } from "../../data/read_contents.ts";
import { DataError, UsageError } from "../../errors.ts";
import type { Model } from "../../model/model.ts";
import { writeAtomically } from "../atomic_write.ts";
import { Field } from "./field.ts";
import { parse, stringify } from "./json.ts";
import { readModel } from "./xgboost_read.ts";
import { writeModel } from "./xgboost_write.ts";

export function encodeModel(model: Model): Uint8Array {
  return new TextEncoder().encode(stringify(writeModel(model)));
}

export async function saveModel(model: Model, target: string | URL): Promise<void> {
  const path = pathOf(target);
  if (/\.ubj$/i.test(path)) {
    throw new UsageError(
      `${path}: Copse writes JSON, which XGBoost would not expect in a .ubj file.`,
    );
  }
  await writeAtomically(path, encodeModel(model));
}

export async function loadModel(source: string | URL | Uint8Array | ArrayBuffer): Promise<Model> {
  if (source instanceof Uint8Array || source instanceof ArrayBuffer) {
    return decodeModel(new Uint8Array(source), "The model");
  }
  const path = pathOf(source);
  const bytes = await readFile(path).catch((cause: NodeJS.ErrnoException) => {
    if (!cause.code) throw cause;
    const reason = cause.code === "ENOENT" ? "there is no such file" : cause.message;
    throw new DataError(`Cannot read the model ${path}: ${reason}.`, { cause });
  });
  return decodeModel(bytes, path);
}

function decodeModel(bytes: Uint8Array, source: string): Model {
  let document: unknown;
  try {
    document = parse(new TextDecoder().decode(bytes));
  } catch (cause) {
    throw new DataError(
      `${source} is not a JSON model, or is cut short (${(cause as Error).message}).`,
      { cause },
    );
  }
  if (Array.isArray(document)) {
    throw new DataError(
      `${source} is a list, like the JSON dump of XGBoost's dump_model. A dump lacks the ` +
        "objective and the base score: write the model with save_model.",
    );
  }
  return readModel(new Field(document, source));
}
