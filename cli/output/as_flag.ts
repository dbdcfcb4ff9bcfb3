/** The library's options, spelled as the command's flags. */
import type { OptionSpeller, OptionValue } from "../../core/base/wording.ts";
import { PARAMETERS } from "../../core/params/parameter_table.ts";

/** The options whose flag is not their own name in kebab case. */
export const RENAMED: Readonly<Record<string, string>> = {
  "checkpoint.path": "checkpoint",
  "checkpoint.resume": "resume",
  "communicator": "workers",
  "customMetrics": "custom-metric",
  "dump:baseMargin": "intercept",
  "dump:classes": "classes",
  "dump:features": "feature",
  "earlyStoppingRounds": "early-stopping",
  "evals": "valid",
  "features": "feature",
  "metrics": "metric",
  "stream": "memory",
};

/** Keys in the user's own `--space` file or metric module, which no flag sets. */
const IN_FILES = ["log", "maximize"];

/** `--categorical zip` for `categorical: ["zip"]`, ready to paste into a shell. */
export const asFlag: OptionSpeller = (name, value) => {
  if (IN_FILES.includes(name)) return value === undefined ? name : `${name}: ${value}`;
  // As an option, `seed` is that of the held-out rows, which has a flag of its own.
  if (Object.hasOwn(PARAMETERS, name) && name !== "seed") return asSetting(name, value);
  const flag = Object.hasOwn(RENAMED, name)
    ? RENAMED[name]
    : name.replace(/[A-Z]/g, "-$&").replace(".", "-").toLowerCase();
  // The library's switch is a size in the command.
  if (name === "stream" && value === true) return `--${flag} SIZE`;
  if (typeof value === "boolean") return `--${value ? "" : "no-"}${flag}`;
  const words = [value ?? []].flat().map(String);
  if (words.length === 0) return `--${flag}`;
  if (name === "dump:baseMargin") return withValue(flag, words.join());
  return words.map((word) => withValue(flag, name === "delimiter" && word === "\t" ? "tab" : word))
    .join(" ");
};

function asSetting(name: string, value?: OptionValue): string {
  if (value === undefined) return `--set ${name}`;
  const texts = name === "eval_metric"
    ? [value].flat()
    : [typeof value === "object" ? JSON.stringify(value) : value];
  return texts.map((text) => withValue("set", `${name}=${text}`)).join(" ");
}

/** A separate word that starts with a dash would look like another flag. */
function withValue(flag: string, value: string): string {
  return `--${flag}${value.startsWith("-") ? "=" : " "}${shellWord(value)}`;
}

export function shellWord(word: string): string {
  return /^[\w./:=,@%+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
