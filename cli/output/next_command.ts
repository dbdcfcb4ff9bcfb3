/** The command that `copse train` suggests at its end, ready to paste into a shell. */
import type { OptionValue } from "../../core/base/wording.ts";
import type { RoleFlags } from "../flags/data.ts";
import { textOptionsOf } from "../flags/text.ts";
import { asFlag, shellWord } from "./as_flag.ts";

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
  const labels = {
    label,
    weight,
    group,
    categorical,
    numeric: flags.numeric,
    dropUnlabelled: flags.dropUnlabelled,
  };
  const [words, options] = flags.report === undefined
    ? [["report", out, ...data], data.length > 0 ? { ...labels, ...reading } : {}]
    : [["predict", out, ...data.length > 0 ? data : ["DATA"]], reading];
  const result = flags.report === undefined ? "report.html" : "predictions.csv";
  const spelled = Object.entries<OptionValue | undefined>({ ...options, out: result })
    .flatMap(([name, value]) => value === undefined ? [] : asFlag(name, value));
  return ["copse", ...words.map(shellWord), ...spelled].join(" ");
}
