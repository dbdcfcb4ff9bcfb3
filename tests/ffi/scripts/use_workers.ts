/** Prints the digests of the models that Workers train, in the way that the argument names. */
import process from "node:process";
import { setTimeout } from "node:timers/promises";

const [way, rounds] = [process.argv[2], Number(process.argv[3])];

/** Ends the Worker at the first message that `wanted` accepts. */
function inWorker(rounds: number, wanted = (message) => message !== "started"): Promise<string> {
  const worker = new Worker(new URL("./training_worker.ts", import.meta.url), { type: "module" });
  worker.postMessage(rounds);
  return new Promise((resolve, reject) => {
    worker.onerror = reject;
    worker.onmessage = ({ data }) => {
      if (!wanted(data)) return;
      worker.terminate();
      resolve(data);
    };
  });
}

if (way === "together") {
  console.log((await Promise.all([inWorker(rounds), inWorker(rounds)])).join("\n"));
} else {
  // This thread never loads the library, so nothing but the pool holds it once a Worker has ended.
  await inWorker(1_000_000, (message) => message === "started");
  await setTimeout(50);
  console.log(await inWorker(rounds));
  await setTimeout(50);
  console.log(await inWorker(rounds));
}
