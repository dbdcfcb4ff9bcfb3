/** Each Worker gets its message while it is still loading the package. */
import process from "node:process";
import { Forest } from "@copse/boost/forest";

if (new URL(import.meta.url).pathname.endsWith("/worker.ts")) {
  self.onmessage = ({ data }) =>
    self.postMessage(Forest.fromTextDump(data, { features: ["x"] }).margin([0]));
} else {
  const limit = setTimeout(() => process.exit(1), 30_000);
  const margins = await Promise.all([1, 2, 3].map((leaf) =>
    new Promise((resolve, reject) => {
      const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
      worker.onerror = reject;
      worker.onmessage = ({ data }) => {
        worker.terminate();
        resolve(data);
      };
      worker.postMessage(`booster[0]:\n0:leaf=${leaf}\n`);
    })
  ));
  clearTimeout(limit);
  console.log(margins.join(" "));
}
