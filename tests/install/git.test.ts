import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync, existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { ROOT, RUNTIMES } from "../support/runtimes.ts";
import { scratchFolder } from "../support/scratch.ts";
import { BUN, only, Project, RUN } from "./project.ts";

const COPSE = "node_modules/.bin/copse";

/** A repository of the working tree as it is, committed or not. */
function repositoryUrl(): string {
  const folder = scratchFolder();
  const git = (cwd: string, ...args: string[]) => execFileSync("git", args, { cwd }).toString();
  const files = git(ROOT, "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0").filter((it) => it && existsSync(join(ROOT, it)))) {
    cpSync(join(ROOT, file), join(folder, file));
  }
  git(folder, "init", "--quiet");
  git(folder, "add", ".");
  git(folder, "-c", "user.name=Test", "-c", "user.email=test@example.com", "commit", "-m", "All");
  return `git+${pathToFileURL(folder)}`;
}

const url = repositoryUrl();
const project = new Project();
let firstUse: string;

beforeAll(async () => {
  await project.install(url);
  firstUse = await project.expectScriptWorks([...RUN.deno, "train.ts"], only("deno"));
});

test("the first use builds the library, and says so", () => {
  expect(firstUse).toMatch(/^Copse is installed from source, so it builds .* once.*\n$/);
});

test.each(RUNTIMES)("then a script and the command work in %s, with no build", async (runtime) => {
  expect(await project.expectScriptWorks([...RUN[runtime], "train.ts"], only(runtime))).toBe("");
  await project.expectCommandWorks([COPSE], only(runtime));
});

test("Bun installs the sources alone, and builds again only when they change", async () => {
  const own = new Project({
    COPSE_CACHE: project.env.COPSE_CACHE,
    BUN_INSTALL_CACHE_DIR: scratchFolder(),
  });
  await own.install(url, [BUN, "add"]);
  expect(await own.expectScriptWorks([...RUN.bun, "train.ts"], only("bun"))).toBe("");
  await own.expectCommandWorks([COPSE], only("bun"));

  const score = async () => (await own.run([...RUN.bun, "score.ts"], only("bun"))).stdout;
  appendFileSync(join(own.folder, "node_modules/@copse/boost/zig/abi.zig"), "not Zig");
  expect(await score()).toMatch(/cannot build its library: Zig has ended with.*abi\.zig/s);
  rmSync(join(own.folder, "node_modules/@zigc"), { recursive: true });
  expect(await score()).toMatch(/@zigc\/cli is missing.*optional dependencies/);
});
