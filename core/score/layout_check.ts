/** Checks every index of a layout from outside, which the kernels then trust. */
import {
  CATEGORICAL,
  FLAG_BITS,
  type Layout,
  NAN_BITS,
  NODE_WORDS,
  SECTIONS,
  TREE_WORDS,
  viewLayout,
} from "./layout.ts";
import {
  DEEPEST,
  LANE_BYTES,
  LANE_WORDS,
  paddedLevels,
  tableSize,
  TOP_LEVELS,
  UNPADDED,
} from "./padded_trees.ts";

type Fail = (problem: string) => never;

export function checkLayout(
  words: Uint32Array,
  columns: number,
  outputs: number,
  fail: Fail,
): Layout {
  const lengths = words.subarray(1, 1 + SECTIONS.length);
  if (lengths.reduce((sum, length) => sum + length, 1 + SECTIONS.length) !== words.length) {
    fail("its sections do not fill it");
  }
  const layout = viewLayout(words);
  const { features, trees, nodes, sets, leafSize, leafValues, leafIds, lanes, steps, tables } =
    layout;
  const whole =
    trees.length % TREE_WORDS + nodes.length % NODE_WORDS + lanes.length % LANE_WORDS === 0;
  if (
    !whole || leafSize < 1 || leafValues.length !== leafIds.length * leafSize ||
    steps.length !== 2 * tables.length || tables.length % tableSize(0) !== 0 || sets[0] !== 0 ||
    sets[1] !== 0
  ) fail("its sections do not fit each other");
  if (features.some((feature, i) => feature >= columns || feature <= features[i - 1])) {
    fail(`it reads features other than the model's ${columns}`);
  }
  let end = 0;
  const next = { leaf: 0, set: 2 };
  for (let word = 0; word < trees.length; word += TREE_WORDS) {
    end = checkTree(
      layout,
      word,
      end,
      next,
      outputs,
      (problem) => fail(`tree ${word / TREE_WORDS} ${problem}`),
    );
  }
  if (end !== nodes.length / NODE_WORDS) fail("it has nodes outside its trees");
  checkLanes(layout, fail);
  return layout;
}

/**
 * Nodes must lie level by level from `start`, which rules out cycles. Returns where they end. Each
 * takes the `next` leaf or set: shared ones would let a small file unfold into a huge model.
 */
function checkTree(
  layout: Layout,
  treeWord: number,
  start: number,
  next: { leaf: number; set: number },
  outputs: number,
  fail: Fail,
): number {
  const { trees, nodes, sets, features, leafIds, leafSize, tables, lanes } = layout;
  const [root, depth, output, categorical, padded] = trees.subarray(treeWord);
  if (root !== start) fail("does not follow the one before");
  if (output + leafSize > outputs) fail("adds to an output that the model lacks");
  let [end, levelEnd, levels] = [root + 1, root + 1, 0];
  let belowTop = root;
  for (let node = root; node < end; node++) {
    if (node === levelEnd) [levelEnd, levels] = [end, levels + 1];
    if (levels < TOP_LEVELS) belowTop = node + 1;
    const word = NODE_WORDS * node;
    const input = nodes[word],
      condition = nodes[word + 1],
      left = nodes[word + 2],
      flags = nodes[word + 3];
    if (left === node) {
      const stays = input === 0 && condition === NAN_BITS && flags === next.leaf << FLAG_BITS;
      if (!stays || next.leaf++ >= leafIds.length) fail(`has a bad leaf at node ${node}`);
      continue;
    }
    if (left !== end) fail(`has misplaced children at node ${node}`);
    if (input >= features.length || flags >>> FLAG_BITS) fail(`has a bad split at node ${node}`);
    if (flags & CATEGORICAL) {
      const placed = categorical && condition === next.set;
      next.set += sets[condition] + 2;
      if (!placed || sets[next.set - 1] !== 0) fail(`has a bad set of categories at node ${node}`);
    }
    end += 2;
  }
  if (levels !== depth) fail(`has ${levels} levels, not ${depth}`);
  if (padded === UNPADDED) return end;
  const size = tableSize(paddedLevels(depth));
  const table = tables.subarray(padded, padded + size);
  // The kernel takes a counted number of steps from each node of the table, and must end at a leaf.
  const isBelowTop = (node: number): boolean =>
    node >= root && node < end && (node >= belowTop || nodes[NODE_WORDS * node + 2] === node);
  if (
    table.length < size || (depth > 0 && lanes.length === 0) ||
    (depth > DEEPEST && !table.every(isBelowTop))
  ) fail("has a bad padded form");
  return end;
}

function checkLanes({ lanes, cuts, steps, features }: Layout, fail: Fail): void {
  for (let word = 0; word < lanes.length; word += LANE_WORDS) {
    const [input, levels, start] = lanes.subarray(word);
    if (input >= features.length || levels > DEEPEST || start + tableSize(levels) > cuts.length) {
      fail(`its list of thresholds ${word / LANE_WORDS} is out of range`);
    }
  }
  const bytes = Math.max(lanes.length / LANE_WORDS * LANE_BYTES, 1);
  for (let word = 0; word < steps.length; word += 2) {
    if (steps[word] >= bytes || steps[word] % (LANE_BYTES / 2) !== 0) {
      fail(`its padded node ${word / 2} is out of range`);
    }
  }
}
