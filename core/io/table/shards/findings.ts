/** What a single reader would have learnt about columns from the rows that fall to other workers. */
import { type Communicator, gatherJson } from "../../../base/communicator.ts";
import { matchNames } from "../../../table/names.ts";
import type { Findings } from "../../../table/table_builder.ts";
import { addTally, type Tally } from "../../../table/tally.ts";

/** The findings of all workers, with each column spelled as on the first worker that has it. */
export async function joinFindings(
  world: Communicator,
  own: Findings,
): Promise<{ findings: Findings; spell(name: string): string }> {
  if (world.worldSize === 1) return { findings: own, spell: (name) => name };
  const joined = new Map<string, Tally>();
  const spellings = (await gatherJson(world, own)).map((findings, rank) => {
    const matches = matchNames(joined.keys(), findings.map(([name]) => name));
    const spelled = new Map([...matches].map(([first, name]) => [name, first]));
    for (const [name, tally] of findings) {
      for (const share of Object.values(tally.shares)) share.order[0] += rank * 2 ** 32;
      if (spelled.has(name)) addTally(joined.get(spelled.get(name)!)!, tally);
      else joined.set(name, tally);
    }
    return spelled;
  });
  return { findings: [...joined], spell: (name) => spellings[world.rank].get(name) ?? name };
}
