/** The report of `copse train --report`. */
import { resolve } from "node:path";
import { contentsOf, type Dataset } from "../core/data/dataset.ts";
import { messageOf, UsageError } from "../core/errors.ts";
import { checkOut, note } from "./output.ts";
import { writeReport } from "./report/write.ts";
import type { Run } from "./train_summary.ts";

/** `models` are the files that the run writes or goes on from, which need not exist yet. */
export async function checkReportPath(
  path: string,
  models: readonly (string | undefined)[],
  inputs: readonly (string | undefined)[] = [],
): Promise<void> {
  if (models.some((model) => model !== undefined && resolve(model) === resolve(path))) {
    throw new UsageError(`--report would overwrite the model ${path}. Choose another path.`);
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
    const reason = messageOf(cause);
    throw new Error(`The model is saved in ${model}, but the report failed. ${reason}`, { cause });
  }
  note(`Wrote ${path}.`);
}

function sourceOf(run: Run, data: Dataset): string {
  const { source, agreed } = contentsOf(data);
  const part = (agreed?.rows ?? 0) > data.rows ? "one worker's share of " : "";
  return `${part}${source} (${data === run.data ? "the training rows" : "for evaluation"})`;
}
