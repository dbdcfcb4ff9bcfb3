/** What `copse inspect` says of a table. */
import type { ColumnDescription } from "../../core/api/column_profile.ts";
import type { SkipReason, TableDescription } from "../../core/api/describe_table.ts";
import { messageOf } from "../../core/base/errors.ts";
import { count, printable, show, showList } from "../../core/base/text.ts";
import { asFlag } from "./as_flag.ts";
import { formatPairs } from "./format.ts";
import { readingPairs } from "./reading.ts";

const COLUMNS_SHOWN = 200;
const NAME_WIDTH = 40;
const EXAMPLE_WIDTH = 24;

const REASONS: Readonly<Record<SkipReason, string>> = {
  index: "as the index of a data frame",
  option: "as the flags say",
  problem: "as unreadable",
};

export function tableAsData(table: TableDescription): object {
  const problems = table.problems.map((problem) => {
    const { code, file, line, row, column } = problem;
    return { code, file, line, row, column, message: messageOf(problem, asFlag) };
  });
  return { ...table, problems };
}

export function tableInWords(table: TableDescription): string {
  const { columns, skipped, problems } = table;
  const more = columns.length - COLUMNS_SHOWN;
  return [
    formatPairs(factsOf(table)),
    formatColumns(columns.slice(0, COLUMNS_SHOWN)) +
    (more > 0 ? `and ${count(more, "more column")}, which --json lists\n` : ""),
    [...Map.groupBy(skipped, ({ reason }) => reason)].map(([reason, group]) =>
      `${printable(`Skipped ${REASONS[reason]}: ${showList(group.map(({ name }) => name), 20)}`)}\n`
    ).join(""),
    problems.length === 0 ? "" : `${count(problems.length, "column")} cannot be read:\n` +
      problems.map((problem) => `  ${printable(messageOf(problem, asFlag))}\n`).join(""),
  ].filter(Boolean).join("\n");
}

function factsOf(table: TableDescription): (readonly [string, string])[] {
  const { format, files, rows, named, delimiter, sparseFeatures, columns } = table;
  const width = sparseFeatures === undefined
    ? `${columns.length}${named ? "" : ", without names"}`
    : `${count(sparseFeatures, "sparse feature")}, of which those with an entry are listed`;
  return [
    ["format", files > 1 ? `${format}, in ${count(files, "file")}` : format],
    ...delimiter ? [["delimiter", printable(show(delimiter))] as const] : [],
    ...readingPairs(table),
    ["rows", rows.toLocaleString("en-US")],
    ["columns", width],
  ];
}

function formatColumns(columns: readonly ColumnDescription[]): string {
  if (columns.length === 0) return "";
  const lines = [["column", "kind", "gaps", "distinct", "examples"], ...columns.map(cellsOf)];
  const widths = lines[0].map((_, i) => Math.max(...lines.map((cells) => cells[i].length)));
  return lines.map(([name, kind, gaps, distinct, examples]) =>
    [
      name.padEnd(widths[0]),
      kind.padEnd(widths[1]),
      gaps.padStart(widths[2]),
      distinct.padStart(widths[3]),
      examples,
    ].join("  ").trimEnd() + "\n"
  ).join("");
}

function cellsOf(column: ColumnDescription): string[] {
  const { name, kind, unit, gaps, distinct, moreDistinct, examples } = column;
  const isText = kind === "category" || kind === "unreadable";
  return [
    cut(name, NAME_WIDTH),
    unit ? `${kind} (${unit})` : kind,
    gaps.toLocaleString("en-US"),
    distinct.toLocaleString("en-US") + (moreDistinct ? "+" : ""),
    examples.map((text) => isText ? show(cut(text, EXAMPLE_WIDTH)) : text).join(", "),
  ].map(printable);
}

function cut(text: string, width: number): string {
  return text.length > width ? `${text.slice(0, width - 1).toWellFormed()}…` : text;
}
