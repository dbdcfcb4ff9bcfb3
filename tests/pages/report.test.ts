import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { outcomeOf, start } from "../cli/copse.ts";
import { times } from "../support/random.ts";
import { runScript } from "../support/runtimes.ts";
import { scratchFolder } from "../support/scratch.ts";
import { open } from "./browser.ts";

const folder = scratchFolder();
const at = (name: string) => join(folder, name);

/** One full step without shrinkage, so that a leaf is the mean of its rows less the mean of all. */
const EXACT = "--rounds 1 --set eta=1 --set lambda=0";

function save(name: string, rows: object[]): void {
  writeFileSync(at(name), rows.map((row) => `${JSON.stringify(row)}\n`).join(""));
}

async function copse(line: string): Promise<void> {
  const { status, stderr } = await outcomeOf(start(folder, line.split(" ")));
  expect(status, stderr).toBe(0);
}

/** Runs a command that ends in the flag for the report's path. */
async function report(line: string): Promise<Page> {
  await copse(`${line} report.html`);
  expect(readFileSync(at("report.html"), "utf8")).not.toMatch(/NaN|undefined|\[object/);
  return await open(at("report.html"));
}

const figureOf = (page: Page, title: string) =>
  page.locator("figure", { has: page.locator("figcaption", { hasText: title }) }).first();
const textsOf = (page: Page, title: string, group = "text") =>
  figureOf(page, title).locator(`[aria-label="${group}"] text`).allTextContents();
const sectionsOf = (page: Page) =>
  page.locator("section").evaluateAll((all) => all.map(({ id }) => id));

/** Where the dots of a figure are in the units of an axis, as the browser has laid out both. */
function dotsOf(page: Page, title: string, axis: "x" | "y"): Promise<number[]> {
  return figureOf(page, title).evaluate((figure, axis) => {
    const middles = (selector) =>
      [...figure.querySelectorAll(selector)].map((element) => {
        const box = element.getBoundingClientRect();
        return box[axis] + box[axis === "x" ? "width" : "height"] / 2;
      });
    const ticks = middles(`[aria-label="${axis}-axis tick"] path`);
    const [from, to] = [...figure.querySelectorAll(`[aria-label="${axis}-axis tick label"] text`)]
      .map((label) => Number(label.textContent));
    const scale = (to - from) / (ticks[1] - ticks[0]);
    return middles("circle").map((place) => from + (place - ticks[0]) * scale);
  }, axis);
}

const distinct = (values: number[]) => [...new Set(values.map((it) => Math.round(it) + 0))];

// The city adds ±4 and a size of 3 or more ±1, whatever the other is.
save(
  "homes.json",
  times(60, (i) => {
    const [city, size] = [i % 2 ? "Oslo" : "Lima", Math.floor(i / 10)];
    return { city, size, y: 20 + (i % 2 ? 4 : -4) + (size < 3 ? -1 : 1) };
  }),
);

test("a regression's report shows the effects that the data was made with", async () => {
  const page = await report(`train homes.json --label y --out homes.ubj ${EXACT} --report`);
  expect(await sectionsOf(page)).toEqual(["fit", "learning", "importance", "shap", "tree"]);
  const baseline = Math.sqrt(4 ** 2 + 1).toFixed(5);
  expect(await page.locator("#fit tbody tr > *").allTextContents()).toEqual([
    "rmse",
    "0",
    baseline,
  ]);
  // Gains go with the squares of the effects: 16 to 1.
  expect(await textsOf(page, "Share of gain", "y-axis tick label")).toEqual(["city", "size"]);
  expect(await textsOf(page, "Share of gain")).toEqual(["94.1%", "5.9%"]);

  expect(distinct(await dotsOf(page, "SHAP summary", "x"))).toEqual([-4, 4, -1, 1]);
  expect(await textsOf(page, "on city", "y-axis tick label")).toEqual(["Oslo", "Lima"]);
  expect(distinct(await dotsOf(page, "on city", "x"))).toEqual([4, -4]);
  expect(distinct(await dotsOf(page, "on size", "x"))).toEqual([0, 1, 2, 3, 4, 5]);
  expect(distinct(await dotsOf(page, "on size", "y"))).toEqual([-1, 1]);

  // From the top, yes comes before no.
  const boxes = await page.locator("#tree g > title").allTextContents();
  const leaves = boxes.includes("city is Oslo") ? ["3", "5", "-5", "-3"] : ["-5", "-3", "3", "5"];
  expect(boxes.filter((text) => /^-?\d/.test(text))).toEqual(leaves);
  expect(boxes).toContain("size < 3");
});

test("residuals are the actual values less the predicted ones", async () => {
  await copse(`train homes.json --label y --out homes.ubj ${EXACT}`);
  save("off.json", [{ city: "Oslo", size: 5, y: 32 }, { city: "Lima", size: 0, y: 13 }]);
  const page = await report("report homes.ubj off.json --label y --metric mae --out");
  expect(distinct(await dotsOf(page, "Residuals", "x"))).toEqual([25, 15]);
  expect(distinct(await dotsOf(page, "Residuals", "y"))).toEqual([7, -2]);
  expect(await page.locator("#fit td").first().textContent()).toBe("4.5");
});

test("a binary report has the AUC and the confusion of the rows", async () => {
  const rows = (count: number, x: number, y: string) => times(count, () => ({ x, y }));
  save(
    "two.json",
    [rows(30, 0, "no"), rows(5, 0, "yes"), rows(10, 1, "no"), rows(15, 1, "yes")].flat(),
  );
  await copse("train two.json --label y --out two.ubj");
  const page = await report("report two.ubj two.json --label y --out");
  // One corner, at a false positive rate of 10/40 and a true one of 15/20.
  expect(await textsOf(page, "ROC")).toEqual(["● AUC 0.750"]);
  expect(await textsOf(page, "Confusion (75.0%")).toEqual(["30", "10", "5", "15"]);
  expect(await textsOf(page, "Confusion", "y-axis tick label")).toEqual(["no", "yes"]);
});

test("learning curves mark the round that early stopping has kept", async () => {
  save("half.json", [{ city: "Oslo", size: 5, y: 22.5 }]);
  const page = await report(
    "train homes.json --label y --out m.ubj --valid half.json --early-stopping 4 " +
      "--set eta=0.5 --set lambda=0 --report",
  );
  expect(await page.locator("#learning p").textContent()).toContain("round 1, the best of 5");
  expect(await textsOf(page, "rmse")).toEqual(["● train", "● valid"]);
  expect(distinct(await dotsOf(page, "rmse", "x"))).toEqual([1]);
  const [train, valid] = await dotsOf(page, "rmse", "y");
  expect([train, valid]).toEqual([expect.closeTo(Math.sqrt(17) / 2, 1), expect.closeTo(0, 1)]);
});

test("hostile names of columns, categories and classes stay text", async () => {
  const hostile = [
    "</title></text></svg><script>console.log(1)</script>",
    '"><img src=x onerror=console.log(1)>',
    "<!--&amp;'",
    "__proto__",
    "red",
  ];
  save(
    "hostile.json",
    times(500, (i) => {
      const cells = hostile.map((name, k) => [name, hostile[(i + (i * k >> 3)) % 5]]);
      return Object.fromEntries([...cells, ["y", hostile[(i + (i >> 3) % 2) % 5]]]);
    }),
  );
  const page = await report("train hostile.json --label y --out <b>m.ubj --rounds 5 --report");
  expect(await page.locator("script, img, b, [onerror]").count()).toBe(0);
  expect(await page.title()).toBe("<b>m.ubj");
  expect(await page.locator("summary").allTextContents()).toEqual(hostile.toSorted());
  const bars = await figureOf(page, "Share of gain").locator("title").allTextContents();
  expect(bars).toEqual(expect.arrayContaining(hostile.slice(0, 2)));
  expect(await textsOf(page, "Dependence", "y-axis tick label"))
    .toEqual(expect.arrayContaining(hostile.slice(2)));
  expect(await sectionsOf(page)).toContain("tree");
});

test("a report shows what the model and the table allow", async () => {
  await copse(`train homes.json --label y --out homes.ubj ${EXACT}`);
  await copse("convert homes.ubj homes.forest");
  expect(await sectionsOf(await report("report homes.ubj --out"))).toEqual(["importance", "tree"]);
  const page = await report("report homes.forest homes.json --out");
  expect(await sectionsOf(page)).toEqual(["predictions", "importance", "shap", "tree"]);
  expect(await page.locator("#shap").textContent()).toContain("SHAP needs the cover");
  expect(await page.locator("#importance figcaption").allTextContents()).toEqual([
    "Share of splits",
  ]);
});

save(
  "mixed.json",
  times(240, (i) => ({
    day: new Date(Date.UTC(2024, 0, 1 + i % 30)),
    gappy: i % 3 ? i % 7 : null,
    query: i >> 3,
    y: 1 + (i % 30 < 15 ? 0 : 2) + (i % 3 ? 0 : 1),
  })),
);

test.each([
  ["--group query", "Label by rank"],
  ["--ignore query --set objective=multi:softmax", "ROC curves: each class"],
  ["--ignore query --set objective=survival:cox", "Time against prediction"],
  ["--ignore query --set objective=survival:aft", "Time against prediction"],
  ["--label query", "Residuals: target 1"],
  ["--set objective=reg:quantileerror --set quantile_alpha=[0.1,0.9]", "Residuals: alpha 0.9"],
  ["--ignore query --workers 2", "Residuals"],
])("dates and missing values are drawn with %s", async (flags, title) => {
  const page = await report(`train mixed.json --label y --out m.ubj --rounds 3 ${flags} --report`);
  expect(await figureOf(page, title).locator("svg").isVisible()).toBe(true);
  expect(await textsOf(page, "on gappy")).toEqual(["● missing"]);
  expect(await page.locator("#tree").textContent()).toMatch(/day before 2024-01-\d\d/);
});

test("a large and wide table is sampled into a small page, under Bun too", async () => {
  const lines = times(120_000, (i) => `${i % 2} ${i % 2 + 5}:1 ${200_000 + i % 40}:${i % 9}\n`);
  writeFileSync(at("wide.libsvm"), lines.join(""));
  const args = ["train", at("wide.libsvm"), "--out", at("wide.ubj"), "--rounds", "2"];
  const outcome = await runScript("bun", "cli/main.ts", {
    args: [...args, "--report", at("wide.html")],
  });
  expect(outcome.status, outcome.stderr).toBe(0);
  expect(statSync(at("wide.html")).size).toBeLessThan(500_000);
  const page = await open(at("wide.html"));
  expect(await page.locator("header").textContent()).toContain("sample of 100,000 from 120,000");
  expect(await textsOf(page, "Dependence on f5", "y-axis tick label")).toEqual(["1", "(missing)"]);
});
