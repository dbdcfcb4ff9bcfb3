/** Prints all that the scorer's entry point can import, now or later. It needs Bun's transpiler. */
import { readFileSync } from "node:fs";

const root = new URL("../../../../", import.meta.url);
const transpiler = new Bun.Transpiler({ loader: "ts" });
const modules = new Set([new URL("forest.ts", root).href]);
for (const module of modules) {
  if (!module.startsWith("file:")) continue;
  for (const { path } of transpiler.scanImports(readFileSync(new URL(module)))) {
    modules.add(path.startsWith(".") ? new URL(path, module).href : path);
  }
}
console.log(JSON.stringify([...modules].map((module) => module.replace(root.href, ""))));
