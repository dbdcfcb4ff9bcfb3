/** XGBoost's text and JSON dumps. Dropout weights are folded into the leaves. */
import type { Model, WeightedTree } from "../../../model/model.ts";
import { LEAF } from "../../../model/tree.ts";
import { baseMargins } from "../../../objective/of_model.ts";

/** Nine significant digits, as C++ streams print them. */
function digits(exact: number): string {
  if (Number.isNaN(exact)) return "nan";
  if (!Number.isFinite(exact)) return exact > 0 ? "inf" : "-inf";
  // C++ rounds a tie to the even digit, where JavaScript rounds it up.
  const value = Number(exact.toExponential(30).replace(/(\.\d{7}[02468])50*e/, "$1e"));
  const [mantissa, exponent] = value.toExponential(8).split("e").map(Number);
  if (exponent >= -4 && exponent < 9) return String(Number(value.toPrecision(9)));
  return `${mantissa}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

interface Visit {
  readonly node: number;
  readonly depth: number;
  readonly values?: number[];
  readonly name: string;
  readonly codes?: readonly number[];
  readonly yes: number;
  readonly no: number;
  readonly missing: number;
}

/** In preorder, without recursion: a tree can be deeper than the stack. */
function* visits({ tree, weight }: WeightedTree, { schema }: Model): Generator<Visit> {
  for (const stack = [[0, 0]]; stack.length > 0;) {
    const [node, depth] = stack.pop()!;
    const [left, right] = [tree.left[node], tree.right[node]];
    const own = tree.values.subarray(node * tree.leafSize, (node + 1) * tree.leafSize);
    const codes = tree.categories.get(node);
    yield {
      node,
      depth,
      values: left === LEAF ? Array.from(own, (value) => Math.fround(value * weight)) : undefined,
      name: schema.features[tree.feature[node]]?.name,
      codes,
      yes: codes ? right : left,
      no: codes ? left : right,
      missing: tree.defaultLeft[node] ? left : right,
    };
    if (left !== LEAF) stack.push([right, depth + 1], [left, depth + 1]);
  }
}

function listOrOne(values: readonly string[]): string {
  return values.length > 1 ? `[${values.join(", ")}]` : values[0];
}

/** Parallel trees of one output lie together, but readers of dumps expect outputs to take turns. */
function inTurns(trees: readonly WeightedTree[]): WeightedTree[] {
  const byOutput = [...Map.groupBy(trees, ({ output }) => output).values()];
  const turns = byOutput.flatMap((own) => own.map((weighted, turn) => ({ weighted, turn })));
  return turns.sort((a, b) => a.turn - b.turn).map(({ weighted }) => weighted);
}

export function writeTextDump(model: Model, stats: boolean, baseScore: boolean): string {
  const lines: string[] = [];
  const trees = model.rounds.flat();
  (baseScore ? inTurns(trees) : trees).forEach((weighted, index) => {
    const { threshold, gain, cover } = weighted.tree;
    lines.push(`booster[${index}]:`);
    for (const { node, depth, values, name, codes, yes, no, missing } of visits(weighted, model)) {
      const test = codes ? `:{${codes}}` : `<${digits(threshold[node])}`;
      const body = values
        ? `leaf=${listOrOne(values.map(digits))}`
        : `[${name}${test}] yes=${yes},no=${no},missing=${missing}${
          stats ? `,gain=${digits(gain[node])}` : ""
        }`;
      lines.push(
        `${"\t".repeat(depth)}${node}:${body}${stats ? `,cover=${digits(cover[node])}` : ""}`,
      );
    }
  });
  if (baseScore) {
    lines.push(`base_score=[${Array.from(baseMargins(model, { rows: 1, source: "" }), digits)}]`);
  }
  return lines.map((line) => `${line}\n`).join("");
}

export function writeJsonDump(model: Model, stats: boolean): string {
  // JSON has no infinity, but every reader of float32 rounds 1e39 to it.
  const number = (value: number): string =>
    digits(value).replace("inf", "1e39").replace("nan", "null");
  const trees = model.rounds.flat().map((weighted) => {
    const { threshold, gain, cover } = weighted.tree;
    let text = "";
    let open = 0;
    let afterLeaf = false;
    for (const { node, depth, values, name, codes, yes, no, missing } of visits(weighted, model)) {
      if (afterLeaf) text += `${"]}".repeat(open - depth)},`;
      const tail = stats ? `,"cover":${number(cover[node])}` : "";
      text += values ? `{"nodeid":${node},"leaf":${listOrOne(values.map(number))}${tail}}` : [
        `{"nodeid":${node},"depth":${depth},"split":${JSON.stringify(name)}`,
        `,"split_condition":${codes ? `[${codes}]` : number(threshold[node])}`,
        `,"yes":${yes},"no":${no},"missing":${missing}`,
        `${stats ? `,"gain":${number(gain[node])}` : ""}${tail},"children":[`,
      ].join("");
      afterLeaf = values !== undefined;
      open = values ? depth : depth + 1;
    }
    return text + "]}".repeat(open);
  });
  return `[\n${trees.join(",\n")}\n]\n`;
}
