/** DART: each round fits what is left without some earlier trees, and then shares their weight. */
import type { Member } from "../model/model.ts";
import { drawNumbers } from "../random.ts";
import type { Parameters } from "./parameters.ts";

export function chooseDropped(
  members: readonly Member[],
  parameters: Parameters,
  round: number,
): Set<Member> {
  const { rate_drop, skip_drop, one_drop, sample_type, seed } = parameters;
  if (members.length === 0 || (rate_drop === 0 && !one_drop)) return new Set();
  const [skip, forced, ...draws] = drawNumbers(
    { seed, purpose: "dropout", round },
    members.length + 2,
  );
  if (skip < skip_drop) return new Set();

  const weights = members.map(({ weight }) => sample_type === "weighted" ? weight : 1);
  const total = weights.reduce((sum, weight) => sum + weight);
  const dropped = members.filter((_, i) =>
    draws[i] < rate_drop * weights[i] * members.length / total
  );
  if (dropped.length > 0 || !one_drop) return new Set(dropped);
  let rest = forced * total;
  return new Set([members.find((_, i) => (rest -= weights[i]) < 0) ?? members.at(-1)!]);
}

/** All rounds, with the dropped trees and the added ones scaled to do the work of the dropped. */
export function reweigh(
  rounds: readonly (readonly Member[])[],
  dropped: ReadonlySet<Member>,
  added: readonly Member[],
  { normalize_type }: Parameters,
  eta: number,
): (readonly Member[])[] {
  if (dropped.size === 0) return [...rounds, added];
  const count = normalize_type === "forest" ? 1 : dropped.size;
  const scaled = (member: Member, factor: number): Member => (
    { ...member, weight: Math.fround(member.weight * factor) }
  );
  return [
    ...rounds.map((members) =>
      members.map((it) => dropped.has(it) ? scaled(it, count / (count + eta)) : it)
    ),
    added.map((member) => scaled(member, 1 / (count + eta))),
  ];
}
