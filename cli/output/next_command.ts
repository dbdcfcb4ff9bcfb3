/** The command that `copse train` suggests at its end, ready to paste into a shell. */
import type { RoleFlags } from "../flags/data.ts";
import { textOptionsOf } from "../flags/text.ts";

interface Flags extends RoleFlags {
  out: string;
  valid?: string;
  report?: string;
}

/** A report on the model; or, where there is one already, its predictions. */
export function nextCommand(paths: readonly string[], flags: Flags): string {
  const { out, valid, label, weight, group, baseMargin, categorical } = flags;
  const given = valid === undefined ? paths : [valid];
  // A pipe cannot be read again.
  const data = given.some((path) => path === "-" || path.startsWith("/dev/")) ? [] : given;
  const reading = { ...textOptionsOf(flags), baseMargin };
  const labels = { label, weight, group, categorical };
  const words = flags.report === undefined
    ? ["report", out, ...data, ...data.length > 0 ? asFlags({ ...labels, ...reading }) : []]
    : ["predict", out, ...data.length > 0 ? data : ["DATA"], ...asFlags(reading)];
  const result = flags.report === undefined ? "report.html" : "predictions.csv";
  return ["copse", ...words, "--out", result].map(shellWord).join(" ");
}

function asFlags(options: object): string[] {
  return Object.entries(options).flatMap(([name, given]) => {
    const flag = name.replace(/[A-Z]/g, "-$&").toLowerCase();
    if (typeof given === "boolean") return `--${given ? "" : "no-"}${flag}`;
    return [given ?? []].flat().flatMap((value) => [`--${flag}`, String(value)]);
  });
}

function shellWord(word: string): string {
  return /^[\w./:=,@%+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
