/** The top of a model's first tree, drawn from left to right. */
import { type Booster, modelOf } from "../core/api/booster.ts";
import { shortest } from "../core/base/float32_text.ts";
import { count } from "../core/base/text.ts";
import type { Feature } from "../core/data/schema.ts";
import { withFloatThresholds } from "../core/io/model/xgboost/float_thresholds.ts";
import { LEAF, type Tree } from "../core/model/tree.ts";
import { categoryName, dateOf } from "./feature_values.ts";
import { figure, type Html, markup, section } from "./html.ts";
import { BLUE, FONT, INK, MUTED, RED } from "./style.ts";
import { outputNames, titled } from "./subject.ts";
import { brief, clip } from "./text.ts";

const LEVELS = 4;
const BOX = { width: 172, height: 36 };
const LEAF_BOX = { width: 112, height: 20 };
const STEP = { x: 252, y: 26 };

interface Question {
  readonly feature: string;
  readonly test: string;
  /** Whether the rows that pass the test go left. */
  readonly yesLeft: boolean;
}

export function treeSection(booster: Booster): Html | undefined {
  const model = modelOf(booster);
  const members = model.rounds.flat();
  const index = members.findIndex(({ tree }) => tree.left[0] !== LEAF);
  if (index < 0) return undefined;
  const { rounds: [[{ tree, weight, output }]], schema } = withFloatThresholds({
    ...model,
    rounds: [[members[index]]],
  });
  const title = titled(`Tree ${index}`, tree.leafSize > 1 ? "" : outputNames(booster)[output]);
  const lead = `The model has ${count(members.length, "tree")}. A leaf adds its value to the ` +
    "margin. Thicker branches cover more data, and * marks the way of missing values.";
  const drawing = draw(tree, weight, schema.features);
  return section("tree", "A tree", lead, figure(title, drawing, "wide"));
}

function draw(tree: Tree, weight: number, features: readonly Feature[]): Html {
  const [edges, boxes]: Html[][] = [[], []];
  let lines = 0;

  /** Draws a node and all below it, and returns its height on the page. */
  function place(node: number, level: number): number {
    const x = 1 + level * STEP.x;
    if (tree.left[node] === LEAF || level === LEVELS) {
      const y = (lines++ + 0.5) * STEP.y;
      boxes.push(endBox(tree, node, weight, x, y));
      return y;
    }
    const question = questionOf(tree, node, features[tree.feature[node]]);
    const branches = [question.yesLeft, !question.yesLeft].map((left, i) => {
      const child = left ? tree.left[node] : tree.right[node];
      const label = ["yes", "no"][i] + (left === Boolean(tree.defaultLeft[node]) ? "*" : "");
      return { label, y: place(child, level + 1), share: tree.cover[child] / tree.cover[0] || 0 };
    });
    const y = (branches[0].y + branches[1].y) / 2;
    edges.push(...branches.map((branch) => edge(x + BOX.width, y, x + STEP.x, branch)));
    boxes.push(questionBox(question, x, y));
    return y;
  }

  place(0, 0);
  const [width, height] = [LEVELS * STEP.x + LEAF_BOX.width + 2, lines * STEP.y];
  return markup`<svg viewBox="0 0 ${width} ${height}" font-family="${FONT}" font-size="12"
    fill="${INK}" text-anchor="middle">${edges}${boxes}</svg>`;
}

function questionOf(tree: Tree, node: number, feature: Feature): Question {
  const ask = (test: string, yesLeft: boolean): Question => ({
    feature: feature.name,
    test,
    yesLeft,
  });
  const [codes, threshold] = [tree.categories.get(node), tree.threshold[node]];
  if (codes) {
    const names = codes.map((code) =>
      feature.kind === "category" ? categoryName(feature, code) : code
    );
    return ask(
      `is ${names.length === 1 ? "" : `one of ${names.length}: `}${names.join(", ")}`,
      false,
    );
  }
  if (!Number.isFinite(threshold)) return ask("is present", threshold > 0);
  // toJSON gives null for a time beyond the calendar.
  const time: string | null = feature.kind === "date" ? dateOf(feature, threshold).toJSON() : null;
  if (!time) return ask(`< ${shortest(threshold)}`, true);
  return ask(`before ${time.replace(/(T00:00)?(:00)?\.\d+Z/, "").replace("T", " ")}`, true);
}

function questionBox({ feature, test }: Question, x: number, y: number): Html {
  const { width, height } = BOX;
  return markup`<g transform="translate(${x + width / 2},${y})"><title>${feature} ${test}</title>
    <rect x="${-width / 2}" y="${-height / 2}" width="${width}" height="${height}" rx="6"
      fill="#fff" stroke="${MUTED}"/>
    <text y="-3" font-weight="600">${clip(feature, 0.76 * width)}</text>
    <text y="12" font-size="11">${clip(test, width - 10)}</text></g>`;
}

/** A leaf, or the subtree that the drawing leaves out. */
function endBox(tree: Tree, node: number, weight: number, x: number, y: number): Html {
  const { width, height } = LEAF_BOX;
  const values = Array.from(
    tree.values.subarray(node * tree.leafSize, (node + 1) * tree.leafSize),
    (value) => Number((weight * value).toPrecision(3)),
  );
  const leaf = tree.left[node] === LEAF;
  const text = leaf ? values.map(brief).join(", ") : count(splitsFrom(tree, node), "more split");
  const fill = !leaf || values.length > 1 ? MUTED : values[0] > 0 ? RED : BLUE;
  return markup`<g transform="translate(${x + width / 2},${y})"><title>${text}</title>
    <rect x="${-width / 2}" y="${-height / 2}" width="${width}" height="${height}" rx="10"
      fill="${fill}" fill-opacity="0.18"/>
    <text y="4" font-size="11">${clip(text, width - 8)}</text></g>`;
}

function splitsFrom({ left, right }: Tree, root: number): number {
  const nodes = [root];
  for (const node of nodes) if (left[node] !== LEAF) nodes.push(left[node], right[node]);
  return (nodes.length - 1) / 2;
}

function edge(
  x: number,
  y: number,
  endX: number,
  end: { label: string; y: number; share: number },
): Html {
  const [bend, width] = [x + (endX - x) / 3, (1 + 9 * end.share).toFixed(1)];
  return markup`<path d="M${x},${y}C${bend},${y} ${x},${end.y} ${endX - 30},${end.y}H${endX}"
      fill="none" stroke="#cdd5df" stroke-width="${width}"/>
    <text x="${endX - 16}" y="${end.y - 4}" font-size="10">${end.label}</text>`;
}
