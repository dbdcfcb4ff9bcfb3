/** A user's folder outside the checkout, and what Copse must do there. */
import { spawn } from "node:child_process";
import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { expect } from "vitest";
import { VERSION } from "../../cli/version.ts";
import { Dataset, train } from "../../mod.ts";
import { ROOT } from "../support/runtimes.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";

export const TARBALL = join(ROOT, `out/copse-boost-${VERSION}.tgz`);
export const DENO = join(ROOT, "node_modules/deno/deno");
export const BUN = join(ROOT, "node_modules/bun/bin/bun.exe");
export const RUN = { deno: [DENO, "run", "-A"], bun: [BUN, "--no-install"] };

const CSV = ["a,b,y"].concat(
  Array.from({ length: 300 }, (_, i) => `${i % 17},${i * 7 % 23},${(i % 17) * (i * 7 % 23) / 8}`),
).join("\n");

/** What the checkout itself makes of the same data. */
const reference = await (async () => {
  const data = await Dataset.fromFile(scratchFile("data.csv", CSV), { label: "y" });
  const { booster } = await train(data, {}, { rounds: 5, threads: 1 });
  const model = new TextDecoder().decode(booster.toBytes());
  return { model, predictions: [...booster.predict(data)] };
})();

/** Without what `npm run` has added, which points into the checkout. */
const ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_registry)|COPSE_)/.test(name)),
  ),
  PATH: process.env.PATH.split(delimiter).filter((it) => !it.includes("node_modules"))
    .join(delimiter),
  NO_COLOR: "1",
  DENO_NO_UPDATE_CHECK: "1",
};

export class Project {
  readonly folder = scratchFolder();
  readonly env: Record<string, string>;

  constructor(env = {}) {
    this.env = { ...ENV, COPSE_CACHE: scratchFolder(), ...env };
    cpSync(join(ROOT, "tests/install/programs"), this.folder, { recursive: true });
    this.write("data.csv", CSV);
  }

  write(name: string, content: string): void {
    writeFileSync(join(this.folder, name), content);
  }

  read(name: string): string {
    return readFileSync(join(this.folder, name), "utf8");
  }

  /** A variable that is undefined in `env` is unset. */
  try([program, ...args]: string[], env = {}) {
    const set = Object.entries({ ...this.env, ...env }).filter(([, value]) => value !== undefined);
    // Through `env -i`, because Deno adds its own variables to those that it is given.
    const child = spawn("env", ["-i", ...set.map((it) => it.join("=")), program, ...args], {
      cwd: this.folder,
      stdio: ["ignore", "pipe", "pipe"],
      timeout: 540_000,
    });
    let stdout = "", stderr = "";
    child.stdout.setEncoding("utf8").on("data", (text) => stdout += text);
    child.stderr.setEncoding("utf8").on("data", (text) => stderr += text);
    return new Promise<{ status: number | null; stdout: string; stderr: string }>((done, fail) => {
      child.on("error", fail).on("close", (status) => done({ status, stdout, stderr }));
    });
  }

  /** The same, for a command that must succeed. */
  async run(command: string[], env = {}) {
    const outcome = await this.try(command, env);
    expect(outcome.status, `${command.join(" ")}\n${outcome.stderr}${outcome.stdout}`).toBe(0);
    return outcome;
  }

  async install(source: string, installer = ["npm", "install", "--prefer-offline"]): Promise<this> {
    this.write("package.json", '{ "type": "module" }');
    await this.run([...installer, source]);
    return this;
  }

  /** `command` runs programs/train.ts. Returns what it wrote to standard error. */
  async expectScriptWorks(command: string[], env = {}): Promise<string> {
    this.write("script.json", "");
    const { stdout, stderr } = await this.run(command, env);
    const { model, predictions } = reference;
    expect(JSON.parse(stdout)).toEqual({ predictions, first: predictions[0] });
    expect(this.read("script.json")).toBe(model);
    return stderr;
  }

  /** It trains alone and on two workers. */
  async expectCommandWorks(copse: string[], env = {}): Promise<void> {
    const train = ["train", "data.csv", "--label=y", "--rounds=5", "--out=command.json"];
    for (const flags of [[], ["--workers=2"]]) {
      this.write("command.json", "");
      await this.run([...copse, ...train, ...flags], env);
      const { stdout } = await this.run([...copse, "predict", "command.json", "data.csv"], env);
      expect(stdout.trim().split("\n").slice(1).map(Math.fround)).toEqual(reference.predictions);
    }
  }
}

/** The variables of a machine that has only this runtime: no other, and no Node. */
export function only(runtime?: "deno" | "bun"): { PATH: string } {
  const PATH = scratchFolder();
  if (runtime) symlinkSync(RUN[runtime][0], join(PATH, runtime));
  return { PATH };
}
