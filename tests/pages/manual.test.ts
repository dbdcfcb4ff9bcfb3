import { spawn } from "node:child_process";
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import process from "node:process";
import { expect, test } from "vitest";
import { outcomeOf } from "../cli/copse.ts";
import { ROOT, RUNTIMES } from "../support/runtimes.ts";
import { scratchFolder } from "../support/scratch.ts";
import { writeManualFiles } from "./manual_files.ts";
import { PAGES, programOf, proseOf } from "./markdown.ts";

/** Their commands are those of the packaging tests, the cluster tests and the benchmarks. */
const RUN_ELSEWHERE = ["docs/install.md", "docs/engines.md", "docs/performance.md"];

const BIN = join(ROOT, "node_modules/.bin");
const CONFIG = ["--config", join(ROOT, "deno.json")];
const RUN = { deno: ["run", "-A", ...CONFIG], bun: ["--no-install"] };

const programs = PAGES.filter((page) => !RUN_ELSEWHERE.includes(page))
  .map((page) => [page, programOf(page)] as const).filter(([, files]) => "main.ts" in files);

/** A folder with a page's program, in which `@copse/boost` is this clone. */
function folderWith(files: Record<string, string>): string {
  const folder = scratchFolder();
  mkdirSync(join(folder, "node_modules/@copse"), { recursive: true });
  symlinkSync(ROOT, join(folder, "node_modules/@copse/boost"));
  for (const [name, code] of Object.entries(files)) writeFileSync(join(folder, name), code);
  return folder;
}

test("the manual's TypeScript has no type error", async () => {
  const paths = programs.flatMap(([, files]) => {
    const folder = folderWith(files);
    return Object.keys(files).map((name) => join(folder, name));
  });
  expect(paths.length).toBeGreaterThan(10);
  const { status, stderr } = await outcomeOf(
    spawn(join(BIN, "deno"), ["check", ...CONFIG, ...paths]),
  );
  expect(status, stderr).toBe(0);
});

for (const runtime of RUNTIMES) {
  test.each(programs)(`the code of %s runs under ${runtime}`, async (_, files) => {
    const cwd = folderWith(files);
    await writeManualFiles(cwd);
    const copse = [join(BIN, runtime), ...RUN[runtime], join(ROOT, "cli/main.ts")];
    const script = `#!/bin/sh\nexec ${copse.map((word) => `'${word}'`).join(" ")} "$@"\n`;
    writeFileSync(join(cwd, "copse"), script, { mode: 0o755 });
    const env = { ...process.env, PATH: [cwd, BIN, process.env.PATH].join(delimiter) };
    const { status, stderr } = await outcomeOf(
      spawn(join(BIN, runtime), [...RUN[runtime], "main.ts"], { cwd, env, timeout: 100_000 }),
    );
    expect(status, stderr).toBe(0);
  });
}

/** As GitHub names headings. */
function anchorsOf(page: string): string[] {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title.toLowerCase().replace(/[^\p{L}\d _-]/gu, "").replaceAll(" ", "-")
  );
}

test.each(PAGES)("the links of %s lead somewhere", (page) => {
  const links = [...proseOf(page).matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) => link);
  const broken = links.filter((link) => {
    const [path, anchor] = link.split("#");
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});
