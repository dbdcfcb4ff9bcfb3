/** Trains on shards in one process, for comparison with training on the whole. */
import { Dataset, train } from "../../../../mod.ts";
import { digestOf } from "../../../support/models.ts";
import { onRanks } from "../../../support/world.ts";

/** The rows from `start` to `end`. Without any, it has no columns either, as a worker without files has none. */
function part(columns, start: number, end: number | undefined, roles): Dataset {
  if (start === end) return Dataset.fromColumns({});
  const sliced = Object.entries(columns).map(([name, all]) => [name, all.slice(start, end)]);
  return Dataset.fromColumns(Object.fromEntries(sliced), roles);
}

const summary = ({ booster, history }) => ({ model: digestOf(booster), history });

/** `ends` has the end of each shard but the last. The training rows are also scored. */
export async function onShardsAndWhole(
  columns,
  ends: number[],
  params = {},
  options = {},
  roles = { label: "y" },
) {
  const run = (data, communicator?) =>
    train(data, params, {
      rounds: 3,
      threads: 1,
      evals: { own: data },
      onWarning: () => {},
      ...options,
      communicator,
    }).then(summary);
  const shards = await onRanks(
    ends.length + 1,
    (world) =>
      run(
        part(columns, ends[world.rank - 1] ?? 0, ends[world.rank] ?? columns.y.length, roles),
        world,
      ),
  );
  return { shards, whole: await run(part(columns, 0, undefined, roles)) };
}
