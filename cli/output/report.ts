import { resolve } from "node:path";
import { dataOf, type Dataset } from "../../core/api/dataset.ts";
import type { Run } from "../../core/api/summary.ts";
import { messageOf, UsageError } from "../../core/base/errors.ts";
import { CopseError } from "../../ffi/error.ts";
import type { Subject } from "../../report/subject.ts";
import { asFlag } from "./as_flag.ts";
import { checkOut, note, warn, writeResult } from "./output.ts";

/** Only here are the drawing libraries loaded, so no other command waits for them. */
export async function writeReport(
  subject: Omit<Subject, "onWarning">,
  path: string,
): Promise<void> {
  const { reportPage } = await import("../../report/page.ts");
  await writeResult(await reportPage({ ...subject, onWarning: warn }), path);
}

/** `models` are the files that the run writes or goes on from, which need not exist yet. */
export async function checkReportPath(
  path: string,
  models: readonly (string | undefined)[],
  inputs: readonly (string | undefined)[] = [],
): Promise<void> {
  if (models.some((model) => model !== undefined && resolve(model) === resolve(path))) {
    throw new UsageError(
      `--report would overwrite the model ${path}. Choose another path.`,
      { code: "conflicting_options", file: path },
    );
  }
  await checkOut(path, [...models, ...inputs], "--report");
}

/** Draws the fit on the set that early stopping would watch, or else on the training rows. */
export async function reportRun(run: Run, path: string): Promise<void> {
  const { model, booster, parameters, context, history, earlier } = run;
  const data = Object.values(run.evals).at(-1) ?? run.data;
  try {
    // A link to the model shows only now that the model exists.
    await checkReportPath(path, [model]);
    await writeReport({
      name: model,
      booster,
      parameters,
      context,
      data: data.rows > 0 ? data : undefined,
      source: sourceOf(run, data),
      run: { history, earlier },
    }, path);
  } catch (cause) {
    const reason = messageOf(cause, asFlag);
    throw new CopseError(
      `The model is saved in ${model}, but the report failed. ${reason}`,
      { code: "failed", file: path, cause },
    );
  }
  note(`Wrote ${path}.`);
}

function sourceOf(run: Run, data: Dataset): string {
  const { source, agreed } = dataOf(data);
  const part = (agreed?.rows ?? 0) > data.rows ? "one worker's share of " : "";
  return `${part}${source} (${data === run.data ? "the training rows" : "for evaluation"})`;
}
