/** A report: one HTML page that loads nothing and runs nothing. */
import { modelOf } from "../core/api/booster.ts";
import { sampleToScore } from "../core/api/sample.ts";
import { DataError } from "../core/base/errors.ts";
import { count } from "../core/base/text.ts";
import { describeFeatures } from "../core/data/schema.ts";
import { fitSection } from "./fit.ts";
import { type Html, markup, section } from "./html.ts";
import { importanceSection } from "./importance.ts";
import { learningSection } from "./learning_curves.ts";
import { shapSection } from "./shap.ts";
import { STYLE } from "./style.ts";
import type { Subject } from "./subject.ts";
import { treeSection } from "./tree.ts";

export async function reportPage(subject: Subject): Promise<string> {
  const { name, booster, context: { threads }, run } = subject;
  const data = subject.data && sampleToScore(subject.data);
  // Training has already warned of all that is odd in its data.
  const margins = data &&
    booster.predict(data, {
      output: "margin",
      threads,
      onWarning: run ? () => {} : subject.onWarning,
    });
  const sections = [
    data && margins && await fitSection(subject, data, margins),
    learningSection(subject),
    importanceSection(booster),
    data && ifSupported("shap", "What moves the predictions", () => shapSection(subject, data)),
    ifSupported("tree", "A tree", () => treeSection(booster)),
  ];
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${name}</title>
<style>${{ markup: STYLE }}</style>
</head>
<body><main>
<header><h1>${name}</h1><p>${modelInWords(subject)}<br>${
    dataInWords(subject, data?.rows)
  }</p></header>
${sections}</main></body>
</html>
`.markup;
}

/** Not every model file holds what a section needs. The page then says why, in its place. */
function ifSupported(id: string, title: string, make: () => Html | undefined): Html | undefined {
  try {
    return make();
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    return section(id, title, error.message);
  }
}

function modelInWords({ booster }: Subject): string {
  const features = describeFeatures(modelOf(booster).schema.features);
  return `${count(booster.rounds, "round")} of ${booster.objective}, on ${features}.`;
}

function dataInWords({ data, source }: Subject, sampled = 0): string {
  if (!data) return "Give copse report a table too, to see the fit and the SHAP values.";
  const rows = count(data.rows, "row");
  const part = sampled < data.rows ? `a sample of ${sampled.toLocaleString("en-US")} from ` : "";
  return `Data: ${part}${rows} of ${source}.`;
}
