/** The ways in which the command reads data, beyond `Dataset.fromFile`. */
import type { Communicator } from "../base/communicator.ts";
import { agree } from "../boost/workers/agree_on_data.ts";
import type { Booster } from "./booster.ts";
import { dataOf, type Dataset, datasetOf } from "./dataset.ts";
import { type FileOptions, type Paths, readInBatches } from "./read_data.ts";

/** A worker's own rows, with the schema and the classes of the rows of all workers. */
export async function asShard(own: Dataset, communicator: Communicator): Promise<Dataset> {
  return datasetOf(await agree(communicator, dataOf(own)));
}

/** Files as a model reads them, a batch of rows at a time. */
export async function* batchesForModel(
  booster: Booster,
  paths: Paths,
  options: FileOptions,
): AsyncGenerator<Dataset> {
  for await (const data of readInBatches(paths, { ...options, like: booster })) {
    yield datasetOf(data);
  }
}
