/** Public tables, as people have saved them. CONTRIBUTING.md says where they come from. */
import { expect, test } from "vitest";
import { outcomeOf, start } from "../cli/copse.ts";
import { outsideDataPath } from "../support/outside_data.ts";
import { scratchFolder } from "../support/scratch.ts";

/** The file, its label, its rows with a label, and its rows of delimiters only. */
const FILES: readonly [name: string, label: string, rows: number, padding?: number][] = [
  ["AirQualityUCI.csv", "C6H6(GT)", 9357, 114],
  ["ENB2012_data.xlsx", "Y1", 768],
  ["auto-mpg-header.data", "mpg", 398],
  ["auto-mpg.data", "0", 398],
  ["automobile-85.data", "23", 201],
  ["avocado.csv", "AveragePrice", 3000],
  ["credit-g.arff", "class", 1000],
  ["german-credit.csv", "default", 1000],
  ["loansData.csv", "Interest.Rate", 2500],
  ["telco.csv", "Churn", 7043],
  ["titanic-train.csv", "Survived", 891],
];

for (const [name, label, rows, padding = 0] of FILES) {
  test(`${name} trains with only its label, and scores its own rows`, async (context) => {
    const path = outsideDataPath(context, `as-saved/${name}`);
    const folder = scratchFolder();
    async function copse(...args: string[]) {
      const { status, stdout, stderr } = await outcomeOf(start(folder, [...args, "--json"]));
      expect(status, stderr).toBe(0);
      return { ...JSON.parse(stdout), stderr };
    }

    const trained = await copse("train", path, "--label", label, "--out", "model.json");
    expect(trained.rows).toBe(rows);
    const [[metric, score]] = Object.entries<number>(trained.scores.train);
    expect(score).toBeLessThan(trained.baseline.train[metric] / 2);

    const { predictions, stderr } = await copse("predict", "model.json", path);
    expect(predictions).toHaveLength(rows + padding);
    expect(predictions.flat().every(Number.isFinite)).toBe(true);
    expect(stderr).not.toContain("warning: ");
    // The same score shows that the model has read each row as training did.
    const scores = await copse("eval", "model.json", path, "--label", label);
    expect(scores[metric]).toBeCloseTo(score, 5);
  });
}
