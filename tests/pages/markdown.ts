/** The pages of the manual, and the programs that their blocks of code add up to. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/runtimes.ts";

export const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

const BLOCK = /^```(\w*)\n(.*?)^```$/gms;
const IMPORT = /^import .*;\n/gm;
const NOT_RUN =
  /^((#|\/\/) Needs |(npm|npx|pip|git|docker) |(deno|bun) (add|install|compile|build) )/;

const textOf = (page: string): string => readFileSync(join(ROOT, page), "utf8");
export const proseOf = (page: string): string => textOf(page).replace(BLOCK, "");

/**
 * The files of a page's program, by name, or none if it has nothing to run. In `main.ts` each block
 * is a scope within that of the block before, so it may both use and redeclare the names above it.
 */
export function programOf(page: string): Record<string, string> {
  const files: Record<string, string> = {};
  const imports = ['import { execFileSync as runShell } from "node:child_process";\n'];
  const steps: string[] = [];
  for (const [, language, code] of textOf(page).matchAll(BLOCK)) {
    if (language === "text" || NOT_RUN.test(code)) continue;
    const name = /^\/\/ (\w+\.ts)\n/.exec(code)?.[1];
    if (name) files[name] = code;
    else if (language === "ts") {
      imports.push(...code.match(IMPORT) ?? []);
      steps.push(code.replace(IMPORT, ""));
    } else if (language === "sh") {
      const args = JSON.stringify(["-euo", "pipefail", "-c", code]);
      steps.push(`runShell("bash", ${args}, { stdio: "inherit" });\n`);
    } else throw new Error(`${page}: say what this block needs, or mark it as text:\n${code}`);
  }
  if (steps.length === 0) return {};
  return {
    ...files,
    "main.ts": imports.join("") + steps.join("{\n") + "}".repeat(steps.length - 1),
  };
}
