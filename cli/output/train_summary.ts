/** What `copse train` says at its end. */
import { modelOf } from "../../core/api/booster.ts";
import { describeFeatures } from "../../core/api/internal.ts";
import type { Run, Summary } from "../../core/api/summary.ts";
import { count, formatScore, percent, printable, show, showList } from "../../core/base/text.ts";
import { formatPairs } from "./format.ts";

const FEATURES_SHOWN = 10;

/** `next` is the command to suggest. */
export function formatSummary(summary: Summary, run: Run, next: string): string {
  const { model, rounds, objective, rows, seconds, importance } = summary;
  const { classes } = run.booster;
  const total = importance.reduce((sum, { score }) => sum + score, 0);
  const shares = importance.slice(0, FEATURES_SHOWN).map(({ feature, score }) =>
    [printable(feature), percent(score / total).padStart(6)] as const
  );
  const heldOut = Object.values(run.evals).some((set) => set !== run.data);
  return [
    `Saved ${model}: ${count(rounds, "round")} of ${objective} in ${seconds.toFixed(1)} s\n` +
    `Trained on ${count(rows, "row")} and ${
      describeFeatures(modelOf(run.booster).schema.features)
    }\n` +
    (classes ? `Classes: ${showList(classes)}\n${meaningOfPrediction(run)}` : ""),
    formatScores(summary) +
    (heldOut ? "" : "No rows were held out. For a fair score, add --valid or --valid-share.\n"),
    total > 0 ? `Top features, by share of gain:\n${formatPairs(shares, "  ")}` : "",
    `Next: ${next}\n`,
  ].filter(Boolean).join("\n");
}

/** With two classes there is one number a row, and its column does not name the class. */
function meaningOfPrediction({ booster }: Run): string {
  const { objective, outputs } = modelOf(booster);
  if (outputs > 1) return "";
  const [first, second] = booster.classes!.map((label) => show(label));
  const meanings: Record<string, string> = {
    "binary:logitraw": `the log-odds of ${second}`,
    "binary:hinge": `1 for ${second} and 0 for ${first}`,
  };
  return `A prediction is ${meanings[objective] ?? `the probability of ${second}`}.\n`;
}

function formatScores({ scores, baseline }: Summary): string {
  const lines = Object.entries(scores).flatMap(([set, metrics]) =>
    Object.entries(metrics).map(([metric, score]) => {
      const constant = baseline[set]?.[metric];
      const beside = constant === undefined ? "" : `(a constant scores ${formatScore(constant)})`;
      return [`${set} ${metric}`, `${formatScore(score).padEnd(11)}  ${beside}`.trimEnd()] as const;
    })
  );
  return formatPairs(lines);
}
