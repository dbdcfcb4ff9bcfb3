// Forgets to close its communicator.
import { Communicator } from "../../../collective/mod.ts";

const world = await Communicator.connect();
await world.allreduce(Int32Array.of(1), "sum");
await world.print("the end");
