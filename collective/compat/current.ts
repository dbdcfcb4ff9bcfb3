/** The one communicator of a thread, which the C-shaped and rabit-shaped calls share. */
import { Communicator } from "../communicator.ts";
import { CollectiveError } from "../errors.ts";
import type { ConnectOptions } from "../worker/settings.ts";

let world: Communicator | undefined;
let joining = false;

/** Undefined before `join` and after `leave`. */
export function joined(): Communicator | undefined {
  return world;
}

/** Without a job, calls act on a world of one. */
export async function current(): Promise<Communicator> {
  // A world of one would give this worker its own numbers as the job's result.
  if (joining) {
    throw new CollectiveError(
      "The communicator is not ready. Await its init first.",
      { code: "out_of_turn" },
    );
  }
  return world ?? await Communicator.connect({ host: "" });
}

export async function join(options: ConnectOptions): Promise<void> {
  if (world || joining) {
    throw new CollectiveError(
      "The communicator is initialised already. Finalize it first.",
      { code: "out_of_turn" },
    );
  }
  joining = true;
  world = await Communicator.connect(options).finally(() => joining = false);
}

export async function leave(): Promise<void> {
  const left = world;
  world = undefined;
  await left?.close();
}
