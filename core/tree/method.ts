import type { Tree } from "../model/tree.ts";
import type { Node } from "./node.ts";
import type { SplitRules } from "./split_rules.ts";

/** Where a tree's leaf values go. */
export interface Margins {
  /** Row-major. */
  readonly margins: Float32Array;
  readonly outputs: number;
  readonly firstOutput: number;
}

/** Adds the tree's predictions for the training rows to `into`. `eta` shrinks its leaves. */
export type Grower = (rules: SplitRules, eta: number, into: Margins) => Promise<Tree>;

/** Knows which rows each node holds, and finds splits among them. One tree grows at a time. */
export interface TreeMethod {
  /** Puts all rows in the root of a new tree, and gives it its best split. */
  start(root: Node, rules: SplitRules): Promise<void>;
  /** Moves the rows of nodes that have just been split to their children. */
  divide(parents: readonly Node[]): void;
  /** Gives the children of divided nodes their best splits. */
  searchChildren(parents: readonly Node[]): Promise<void>;
  /** Ends the tree, and adds the values of its leaves to the margins of their rows. */
  finish(leaves: readonly Node[], values: Float32Array, into: Margins): void | Promise<void>;
}
