import type { PlacedCall, Rule } from "../calls.ts";

/** Moves data among all ranks. Each collective call starts with `reduce`. */
export interface Transport {
  /** Checks that all ranks make `call`, and replaces `data` by its reduction over them. */
  reduce(call: PlacedCall, rule: Rule, data: Uint8Array): Promise<void>;
  /** Replaces `data` by that of `root`. */
  spread(call: PlacedCall, root: number, data: Uint8Array): Promise<void>;
  /** `parts` lie end to end in one buffer. Each rank has filled its own, and gets the others. */
  gather(call: PlacedCall, parts: readonly Uint8Array[]): Promise<void>;
  close(): void;
}

export const BITWISE_OR: Rule = { type: "u8", operation: "or" };

/** A transport from its reduction alone: ranks contribute zeros wherever they have no data. */
export function fromReduce(
  rank: number,
  reduce: Transport["reduce"],
  close: () => void,
): Transport {
  return {
    reduce,
    spread: (call, root, data) => reduce(call, BITWISE_OR, rank === root ? data : data.fill(0)),
    gather(call, parts) {
      const bytes = parts.reduce((sum, { length }) => sum + length, 0);
      return reduce(call, BITWISE_OR, new Uint8Array(parts[0].buffer, parts[0].byteOffset, bytes));
    },
    close,
  };
}

export const ALONE: Transport = fromReduce(0, () => Promise.resolve(), () => {});
