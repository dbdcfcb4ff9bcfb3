/** Tells a model from a table by its first bytes, even if it is damaged or of a kind that is refused. */
import { isTextDump } from "./dump/read_text_dump.ts";
import { isForestFile } from "./forest/forest_file.ts";
import { isLightGbm } from "./lightgbm/read_lightgbm.ts";
import { textOf } from "./model_file.ts";
import { isUbjson } from "./xgboost/ubjson_read.ts";

/** A table may have a column called "learner" or "nodeid", but not with these around it. */
const JSON_MODELS = [
  /^\{("version":\[[\d,]*\],)?"learner":\{("(attributes|feature_names|feature_types|objective)"|$)/,
  /"(gradient_booster|learner_model_param)":\{/,
  /^\{"name":"tree","version":/,
  /^\[?\{"nodeid":0,"(depth":0,"split|leaf)"/,
];

const OPENINGS = ['{"learner":{"attributes"', "treeversion="];

/** `unsigned` says that the bytes have the signature of no format of tables, so that they pass for CSV. */
export function isMeantAsModel(bytes: Uint8Array, unsigned: boolean): boolean {
  const start = textOf(bytes);
  if (isForestFile(bytes) || isUbjson(bytes) || isLightGbm(start) || isTextDump(start)) return true;
  const dense = start.replace(/\s/g, "");
  if (OPENINGS.some((opening) => opening.startsWith(dense))) return true;
  if (/^[[{]/.test(dense) && JSON_MODELS.some((pattern) => pattern.test(dense))) return true;
  // FastForest's files and XGBoost's old ones have no signature, but no text has such runs of zeros.
  const isPickle = bytes[0] === 0x80 && bytes[1] <= 5;
  return unsigned && (isPickle || start.slice(0, 1024).includes("\0\0\0"));
}
