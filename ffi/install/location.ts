/** Where this copy of Copse lies, which depends on how it was installed. */
import { isBun, isDeno } from "../host/runtime.ts";

/** The npm package is JavaScript, in dist/. */
export const isTranspiled: boolean = import.meta.url.endsWith(".js");

/** The folder of package.json. From JSR, it is not a file URL. */
export const ROOT: URL = new URL(isTranspiled ? "../../../" : "../../", import.meta.url);

export const isInNodeModules: boolean = ROOT.pathname.includes("/node_modules/");

/** Inside a binary made by `deno compile` or `bun build --compile`. */
export const isCompiled: boolean = isDeno
  ? Deno.build.standalone
  : isBun && /\/(\$bunfs|~BUN|%7EBUN)\//.test(import.meta.url);
