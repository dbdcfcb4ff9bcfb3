import { type Communicator, gatherJson } from "../../../base/communicator.ts";
import type { ColumnName } from "../../../data/table_options.ts";
import { matchNames } from "../../../table/names.ts";
import type { Table } from "../../../table/table.ts";
import { decodeTables, encodeTables, sliceTable } from "./slices.ts";

/**
 * Files are cut without regard to groups. Each worker therefore hands its first group to the nearest
 * lower rank that keeps any rows, which leaves the order of all rows as it is.
 */
export async function* withWholeGroups(
  batches: AsyncIterable<Table>,
  world: Communicator,
  group: ColumnName | undefined,
): AsyncGenerator<Table> {
  let lead: Table[] = [];
  let keeps = world.rank === 0;
  for await (const batch of batches) {
    if (batch.restart) [lead, keeps] = [[], world.rank === 0];
    const wanted = group === undefined ? batch.roles?.group : String(group);
    const name = wanted && matchNames([wanted], batch.columns.map((it) => it.name)).get(wanted);
    if (keeps || name === undefined) {
      yield batch;
      continue;
    }
    const first = idAt(lead[0] ?? batch, name, 0);
    let count = 0;
    while (count < batch.rows && idAt(batch, name, count) === first) count++;
    if (count > 0) lead.push(sliceTable(batch, 0, count));
    keeps = count < batch.rows;
    yield sliceTable(batch, count, batch.rows);
  }
  const all = await gatherJson(world, { keeps, lead: encodeTables(lead) });
  for (let rank = world.rank + 1; keeps && rank < all.length; rank++) {
    yield* decodeTables(all[rank].lead);
    if (all[rank].keeps) break;
  }
}

function idAt({ columns }: Table, name: string, row: number): unknown {
  const column = columns.find((it) => it.name === name);
  return column?.kind === "category"
    ? column.categories[column.values[row]]?.trim()
    : column?.values[row];
}
