// @ts-check
// npm runs this as it installs Copse from a git URL or a folder. Bun needs only the sources.
import { join } from "node:path";
import { root } from "./run.mjs";
import { transpile } from "./transpile.mjs";

transpile(root, join(root, "dist"));
