// Checks every call against the plain result. With a size in bytes, it checks one large sum only.
import process from "node:process";
import { Communicator } from "../../../collective/mod.ts";
import { checkBroadcasts, checkGathers, checkReductions, checkSameBits } from "../arithmetic.ts";

const world = await Communicator.connect();
if (process.argv[2]) {
  await checkReductions(world, [Number(process.argv[2])], [{ type: "f32", operation: "sum" }]);
} else {
  const sizes = [0, 1, 1000, 200_001];
  await checkReductions(world, sizes);
  for (const check of [checkSameBits, checkBroadcasts, checkGathers]) await check(world, sizes);
}
await world.close();
