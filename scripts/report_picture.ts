// Writes docs/report.svg, the README's picture: some figures of a real report, side by side.
//
//   deno run -A scripts/report_picture.ts
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { DOMParser } from "linkedom/worker";
import { type Html, markup } from "../report/html.ts";
import { FONT, INK } from "../report/style.ts";

/** The starts of the figures' captions, row by row. */
const ROWS = [
  ["SHAP summary", "Dependence on Beak Length"],
  ["mlogloss", "Confusion"],
  ["Tree"],
];
const [PADDING, CAPTION] = [10, 22];

const inProject = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

function makeReport(): string {
  const cwd = mkdtempSync(join(tmpdir(), "copse-picture-"));
  const data = inProject("node_modules/vega-datasets/data/penguins.json");
  const flags =
    "--label Species --valid-share 0.3 --early-stopping 20 --out m.json --report r.html";
  try {
    const args = ["run", "-A", inProject("cli/main.ts"), "train", data, ...flags.split(" ")];
    execFileSync(process.execPath, args, { cwd });
    return readFileSync(join(cwd, "r.html"), "utf8");
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

const page = new DOMParser().parseFromString(makeReport(), "text/html");

function figureOf(start: string): { caption: string; svg: Html; width: number; height: number } {
  const caption = [...page.querySelectorAll("figcaption")]
    .find(({ textContent }) => textContent.startsWith(start));
  if (!caption) throw new Error(`The report has no figure "${start}".`);
  const svg = caption.nextElementSibling;
  const [, , width, height] = svg.getAttribute("viewBox").split(" ").map(Number);
  svg.setAttribute("width", width);
  svg.setAttribute("height", height);
  return { caption: caption.textContent, svg: { markup: svg.outerHTML }, width, height };
}

const rows = ROWS.map((row) => row.map(figureOf));
const widthOf = (row: typeof rows[number]): number =>
  row.reduce((sum, { width }) => sum + width + 3 * PADDING, PADDING);
const pageWidth = Math.max(...rows.map(widthOf));

let y = PADDING;
const cards = rows.flatMap((row) => {
  const height = Math.max(...row.map((figure) => figure.height)) + CAPTION + 2 * PADDING;
  const spare = (pageWidth - widthOf(row)) / row.length;
  let x = PADDING;
  const line = row.map(({ caption, svg, width }) => {
    const card = markup`<g transform="translate(${x},${y})">
<rect width="${
      width + spare + 2 * PADDING
    }" height="${height}" rx="8" fill="#fff" stroke="#e1e5ea"/>
<text x="${PADDING}" y="${CAPTION + 2}" font-size="14" font-weight="600">${caption}</text>
<g transform="translate(${PADDING},${CAPTION + PADDING})">${svg}</g></g>\n`;
    x += width + spare + 3 * PADDING;
    return card;
  });
  y += height + PADDING;
  return line;
});

writeFileSync(
  inProject("docs/report.svg"),
  markup`<!-- deno-fmt-ignore-file -->
<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${pageWidth} ${y}" font-family="${FONT}" color="${INK}" fill="${INK}">
<rect width="100%" height="100%" fill="#f6f7f9"/>\n${cards}</svg>\n`.markup,
);
