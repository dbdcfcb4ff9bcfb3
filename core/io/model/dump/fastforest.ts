/** The files of FastForest's `write_bin`. They have no magic number, so their sizes identify them. */
import { DataError } from "../../../base/errors.ts";
import { defaultNames } from "../../../data/dataset_data.ts";
import type { Model } from "../../../model/model.ts";
import { bareModel, type DumpOptions, givenFeatures, refuseDumpOptions } from "../bare_model.ts";
import { MOST_OUTPUTS, MOST_UNCONFIRMED_FEATURES } from "../info_check.ts";
import { placeIn } from "../source.ts";
import { buildTree, type NodeNotes } from "../tree_builder.ts";

export function isFastForest(bytes: Uint8Array): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const word = (index: number): number =>
    4 * index + 4 <= bytes.length ? view.getUint32(4 * index, true) : NaN;
  const bases = 3 + 2 * word(0) + 4 * word(1) + word(2);
  return word(bases) > 0 && 4 * (bases + 1 + word(bases)) === bytes.length;
}

export function readFastForest(bytes: Uint8Array, source: string, options: DumpOptions): Model {
  const fail = (problem: string): never => {
    throw new DataError(`${problem}.`, { code: "bad_model", at: placeIn(source) });
  };
  if (!isFastForest(bytes)) {
    fail(
      "it is neither from Forest.toBytes nor a whole FastForest file. For other formats, use Forest.load",
    );
  }
  refuseDumpOptions(source, options, ["classes", "baseMargin"]);
  const integers = new Int32Array(new Uint8Array(bytes).buffer);
  const [treeCount, nodeCount, leafCount] = integers;
  let end = 3;
  const take = (count: number): Int32Array => integers.subarray(end, end += count);
  const takeFloats = (count: number): Float32Array => new Float32Array(take(count).slice().buffer);
  const [roots, features, cuts] = [take(treeCount), take(nodeCount), takeFloats(nodeCount)];
  const [lefts, rights, leaves] = [take(nodeCount), take(nodeCount), takeFloats(leafCount)];
  const [numbers, margins] = [take(treeCount), takeFloats(take(1)[0])];
  const outputs = margins.length;
  if (outputs > MOST_OUTPUTS || !margins.every(Number.isFinite)) {
    fail("its base responses are not valid");
  }

  const given = givenFeatures(options);
  const limit = given?.length ?? MOST_UNCONFIRMED_FEATURES;
  const stray = features.find((feature) => feature < 0 || feature >= limit);
  if (stray !== undefined) fail(`it splits on feature ${stray >>> 0}, of ${limit} features`);
  const names = given ?? defaultNames(features.reduce((most, it) => Math.max(most, it + 1), 0));

  // A child of 0 or less is a leaf. Here leaf i is ~i, so that node 0 has its own reference.
  const reference = (child: number): number => child > 0 ? child : ~-child;
  const nodeAt = (at: number): NodeNotes | undefined => {
    if (at < 0) return ~at < leafCount ? { id: ~at, values: [leaves[~at]] } : undefined;
    if (at >= nodeCount) return undefined;
    const [left, right] = [reference(lefts[at]), reference(rights[at])];
    return { id: at, left, right, feature: features[at], condition: cuts[at], defaultLeft: false };
  };
  const reached = new Set<number>();
  const trees = Array.from(roots, (root, i) => {
    if (numbers[i] < 0) fail(`tree ${i} has the number ${numbers[i]}`);
    const tree = buildTree(root, nodeAt, (problem) => fail(`in tree ${i}, ${problem}`), reached);
    return { tree, output: numbers[i] % outputs, weight: 1 };
  });
  return bareModel(source, {
    features: names.map((name) => ({ kind: "number", name })),
    named: given !== undefined,
    trees,
    outputs,
    classes: outputs > 1,
    margins: [...margins],
  });
}
