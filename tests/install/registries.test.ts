import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { ROOT } from "../support/runtimes.ts";
import { scratchFolder } from "../support/scratch.ts";
import { DENO, only, Project, RUN } from "./project.ts";
import { startRegistry } from "./registry.ts";

const registry = await startRegistry();
afterAll(registry.close);

const env = { JSR_URL: registry.url, DENO_DIR: scratchFolder() };

describe("from JSR", () => {
  const project = new Project(env);

  beforeAll(async () => {
    const config = join(ROOT, "out/jsr/deno.json");
    const flags = ["--allow-dirty", "--no-check", "--no-provenance", "--token=none"];
    await project.run([DENO, "publish", "--config", config, ...flags]);
    project.write("deno.json", "{}");
    await project.run([DENO, "add", "jsr:@copse/boost"]);
  });

  test("the package has seven libraries, within JSR's 20 MiB", () => {
    const { published } = registry;
    expect([...published.keys()].filter((it) => it.startsWith("ffi/prebuilt/"))).toHaveLength(7);
    expect([...published.values()].reduce((sum, size) => sum + size)).toBeLessThan(20 * 2 ** 20);
  });

  test("a script type-checks, trains and predicts", async () => {
    await project.expectScriptWorks([...RUN.deno, "--check", "train.ts"]);
  });

  test("the installed command trains and predicts", async () => {
    const root = scratchFolder();
    const elsewhere = new Project(env);
    const flags = ["--global", "-A", "--name=copse", `--root=${root}`];
    await elsewhere.run([DENO, "install", ...flags, "jsr:@copse/boost/cli"]);
    await elsewhere.expectCommandWorks([join(root, "bin/copse")], only("deno"));
  });
});

test("Deno runs the command from npm with no node_modules", async () => {
  const project = new Project(env);
  project.write("deno.json", "{}");
  project.write(".npmrc", `@copse:registry=${registry.url}npm/\n`);
  await project.expectCommandWorks([...RUN.deno, "npm:@copse/boost"], only("deno"));
});
