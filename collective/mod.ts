/**
 * Allreduce, broadcast and allgather between processes, with recovery from failed workers.
 *
 * ```ts
 * import { Communicator } from "@copse/boost/collective";
 *
 * await using world = await Communicator.connect(); // under `copse launch -n 4 -- …`
 * const sums = Float64Array.of(world.rank);
 * await world.allreduce(sums, "sum"); // 6 on every rank
 * ```
 *
 * @module
 */
export type { Operation } from "./calls.ts";
export { Communicator } from "./communicator.ts";
export { CollectiveError } from "./errors.ts";
export {
  XGBGetLastError,
  XGCommunicatorAllreduce,
  XGCommunicatorBroadcast,
  XGCommunicatorFinalize,
  XGCommunicatorGetProcessorName,
  XGCommunicatorGetRank,
  XGCommunicatorGetWorldSize,
  XGCommunicatorInit,
  XGCommunicatorIsDistributed,
  XGCommunicatorPrint,
  XGTrackerCreate,
  XGTrackerFree,
  XGTrackerRun,
  XGTrackerWaitFor,
  XGTrackerWorkerArgs,
} from "./compat/c_api.ts";
/** rabit's interface: functions on the one communicator of this thread. */
export * as rabit from "./compat/rabit.ts";
export { launch, type LaunchOptions, type Submit } from "./launch/launch.ts";
export type { TrackerOptions } from "./tracker/settings.ts";
export { Tracker } from "./tracker/tracker.ts";
export type { ConnectOptions } from "./worker/settings.ts";
