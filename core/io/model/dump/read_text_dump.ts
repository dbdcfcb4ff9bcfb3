/** XGBoost's text dump, with the additions that FastForest reads. */
import { DataError, warn, warnOnConsole } from "../../../base/errors.ts";
import { float32Above } from "../../../base/float.ts";
import { checkInteger } from "../../../base/options.ts";
import { show, showList } from "../../../base/text.ts";
import type { Feature } from "../../../data/schema.ts";
import type { Model } from "../../../model/model.ts";
import { bareModel, type DumpOptions, givenFeatures, givenMargins } from "../bare_model.ts";
import { LARGEST_CATEGORY, MOST_OUTPUTS } from "../info_check.ts";
import { fileOf, lineIn } from "../source.ts";
import { buildTree, type NodeNotes, parseNumber } from "../tree_builder.ts";
import { columnsNamedBy, moveToColumns } from "./numbered_features.ts";

const LEAF = /^(\d{1,9}):leaf=(\[[^\]]*\]|[^,]*)(?:,cover=([^,]*))?$/;
const SPLIT =
  /^(\d{1,9}):\[(.*)\] yes=(\d{1,9}),no=(\d{1,9})(?:,missing=(\d{1,9}))?(?:,gain=([^,]*),cover=([^,]*))?$/;

export function isTextDump(start: string): boolean {
  return /^\s*(booster\[\d+\]|0:(\[|leaf=)|base_score=)/.test(start);
}

export function readTextDump(text: string, source: string, options: DumpOptions): Model {
  const given = givenFeatures(options);
  const dump = new Dump(source, given);
  for (const line of text.split(/\r\n?|\n/)) dump.read(line.trim());
  if (dump.trees.length === 0) {
    throw new DataError(`${source} has no trees.`, { code: "bad_model", file: fileOf(source) });
  }
  const trees = dump.trees.map(({ nodes, line }, index) => {
    const fail = (problem: string): never => dump.fail(`in tree ${index}, ${problem}`, line);
    const tree = buildTree(0, (id) => nodes.get(id), fail);
    return tree.left.length === nodes.size ? tree : fail("some nodes are not below the root");
  });
  const { leafSize } = trees[0];
  if (trees.some((tree) => tree.leafSize !== leafSize)) {
    throw new DataError(
      `${source} has leaves of different sizes.`,
      { code: "bad_model", file: fileOf(source) },
    );
  }

  const margins = givenMargins(options) ?? dump.margins;
  const count = options.classes === undefined
    ? undefined
    : checkInteger("classes", options.classes, 1);
  const turns = count === undefined || count === 2 ? margins?.length ?? 1 : count;
  const outputs = leafSize > 1 ? leafSize : turns;
  if (leafSize === 1 && (outputs > MOST_OUTPUTS || trees.length % outputs !== 0)) {
    throw new DataError(
      `${source} has ${trees.length} trees, which ${outputs} classes cannot share evenly.`,
      { code: "bad_model", file: fileOf(source) },
    );
  }
  if (leafSize > 1 && count !== undefined && count !== leafSize) {
    throw new DataError(
      `${source} has leaves of ${leafSize} values, not one for each of ${count} classes.`,
      { code: "bad_model", file: fileOf(source) },
    );
  }
  if (!margins) {
    warn(
      options.onWarning ?? warnOnConsole,
      (option) =>
        `${source} has no intercept, so its margins start from 0 and may differ from ` +
        `XGBoost's by a constant. Give the ${
          option("dump:baseMargin")
        } option, or add a line such ` +
        "as base_score=[0.25].",
      { code: "incomplete_model", file: fileOf(source) },
    );
  }
  const columns = given ? undefined : columnsNamedBy(dump.features, source);
  const model = bareModel(source, {
    features: columns ? moveToColumns(dump.features, columns, trees) : dump.features,
    named: !columns,
    trees: trees.map((tree, i) => ({
      tree,
      output: leafSize > 1 ? 0 : i % outputs,
      weight: 1,
    })),
    outputs,
    classes: outputs > 1 && (leafSize === 1 || count !== undefined),
    margins: margins ?? [0],
  });
  return columns ? { ...model, schema: { ...model.schema, partial: true } } : model;
}

class Dump {
  readonly trees: { nodes: Map<number, NodeNotes>; line: number }[] = [];
  readonly features: Feature[];
  margins: number[] | undefined;
  readonly #indices: Map<string, number>;
  #line = 0;

  constructor(
    private readonly source: string,
    private readonly given: readonly string[] | undefined,
  ) {
    this.features = (given ?? []).map((name) => ({ kind: "number", name }));
    this.#indices = new Map(given?.map((name, i) => [name, i]));
  }

  fail(problem: string, line = this.#line): never {
    throw new DataError(`${problem}.`, { code: "bad_model", at: lineIn(this.source, line) });
  }

  read(line: string): void {
    this.#line++;
    // Some releases of FastForest ask for a line with the version.
    if (line === "" || line.startsWith("xgboost_version=")) return;
    if (line.startsWith("base_score=")) {
      this.margins = this.#numbers(line.slice("base_score=".length));
      return;
    }
    const heading = /^booster\[\d+\]:?$/.test(line);
    // Trees from get_dump have no heading, so a second root starts the next.
    if (
      heading || this.trees.length === 0 ||
      (line.startsWith("0:") && this.trees.at(-1)!.nodes.size > 0)
    ) {
      this.trees.push({ nodes: new Map(), line: this.#line });
    }
    if (heading) return;
    const { nodes } = this.trees.at(-1)!;
    const node = this.#leaf(line) ?? this.#split(line);
    if (nodes.has(node.id)) this.fail(`the tree already has a node ${node.id}`);
    nodes.set(node.id, node);
  }

  #leaf(line: string): NodeNotes | undefined {
    const [, id, values, cover = "0"] = LEAF.exec(line) ?? [];
    if (values?.includes("...")) {
      this.fail("the dump leaves out values of its vector leaves. Use save_model");
    }
    return id === undefined
      ? undefined
      : { id: +id, values: this.#numbers(values), cover: parseNumber(cover) };
  }

  #split(line: string): NodeNotes {
    const [, id, test, yes, no, missing = no, gain = "0", cover = "0"] = SPLIT.exec(line) ??
      this.fail(`expected a split or a leaf, found ${show(line)}`);
    if (missing !== yes && missing !== no) {
      this.fail(`missing=${missing} is neither of the children`);
    }
    const { name, condition, yesIsLeft } = this.#test(test);
    // XGBoost calls the default child "no". Where that is the right one, "yes" is the way of 1 in
    // sparse data, but the way of 0 in dense data.
    if (name === test && +yes < +no) {
      this.fail(
        `the dump does not say which way the indicator ${show(name)} sends 0 and 1. Use save_model`,
      );
    }
    const [left, right] = yesIsLeft ? [yes, no] : [no, yes];
    return {
      id: +id,
      left: +left,
      right: +right,
      feature: this.#feature(name, typeof condition !== "number"),
      condition,
      defaultLeft: missing === left,
      gain: parseNumber(gain),
      cover: parseNumber(cover),
    };
  }

  /** `name<1.5`, `name<=1.5`, `name:{1,3}`, or the name of an indicator. */
  #test(test: string): { name: string; condition: number | number[]; yesIsLeft: boolean } {
    const brace = test.endsWith("}") ? test.lastIndexOf(":{") : -1;
    if (brace >= 0) {
      const list = test.slice(brace + 2, -1);
      const codes = list === "" ? [] : this.#numbers(list).sort((a, b) => a - b);
      if (codes.some((code) => !Number.isInteger(code) || code < 0 || code > LARGEST_CATEGORY)) {
        this.fail(`expected categories from 0 to ${LARGEST_CATEGORY}, found ${show(list)}`);
      }
      return { name: test.slice(0, brace), condition: codes, yesIsLeft: false };
    }
    const less = test.lastIndexOf("<");
    if (less < 0) return { name: test, condition: 0.5, yesIsLeft: false };
    const orEqual = test[less + 1] === "=";
    const value = parseNumber(test.slice(less + (orEqual ? 2 : 1)));
    if (Number.isNaN(value)) this.fail(`expected a number after "<" in ${show(test)}`);
    const condition = orEqual ? float32Above(Math.fround(value)) : value;
    return { name: test.slice(0, less), condition, yesIsLeft: true };
  }

  #feature(name: string, categorical: boolean): number {
    if (!this.#indices.has(name)) {
      if (this.given) this.fail(`the feature ${show(name)} is not among ${showList(this.given)}`);
      this.#indices.set(name, this.features.push({ kind: "number", name }) - 1);
    }
    const index = this.#indices.get(name)!;
    if (categorical) this.features[index] = { kind: "category", name };
    return index;
  }

  #numbers(text: string): number[] {
    const numbers = text.replace(/^\[(.*)\]$/, "$1").split(",").map(parseNumber);
    const finite = numbers.every((it) => Number.isFinite(Math.fround(it)));
    return finite ? numbers : this.fail(`expected finite numbers, found ${show(text)}`);
  }
}
