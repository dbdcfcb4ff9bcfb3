import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { ROOT } from "../support/runtimes.ts";
import { scratchFile } from "../support/scratch.ts";

const MEMBERS = ["constructors", "properties", "methods"];
const modules = new Map();

/** What `deno doc` knows of a module. */
function moduleAt(url: string) {
  if (!modules.has(url)) {
    const json = execFileSync(
      join(ROOT, "node_modules/.bin/deno"),
      ["doc", "--json", "--private", url],
      { cwd: ROOT, encoding: "utf8", maxBuffer: 2 ** 26 },
    );
    modules.set(url, JSON.parse(json).nodes[url]);
  }
  return modules.get(url);
}

const isPublic = ({ accessibility }) => !accessibility || accessibility === "public";

/** The types that the public part of a declaration names. */
function* typesIn(node) {
  if (typeof node !== "object" || node === null || !isPublic(node)) return;
  if (node.kind === "typeRef") yield node.value.typeName;
  if (typeof node.extends === "string") yield node.extends;
  for (const child of Object.values(node)) yield* typesIn(child);
}

/** The exports without a comment; also their members, and the types that those lead a user to. */
function undocumented(entry: string): string[] {
  const missing = new Set<string>();
  const seen = new Set<string>();

  function follow(url: string, name: string): void {
    const { imports = [], symbols } = moduleAt(url);
    const imported = imports.find(({ importedName }) => importedName === name);
    if (imported?.src.startsWith("file:")) return follow(imported.src, imported.originalName);
    symbols.filter((symbol) => symbol.name === name).forEach(visit);
  }

  function visit({ name, declarations }): void {
    for (const { location: { filename, line }, jsDoc, def } of declarations) {
      if (seen.size === seen.add(`${filename}:${line}`).size) continue;
      if (!jsDoc?.doc) missing.add(name);
      const members = MEMBERS.flatMap((kind) => def[kind] ?? []).filter(isPublic);
      for (const [member, overloads] of Map.groupBy(members, (it) => it.name)) {
        // An override has the comment of what it overrides.
        if (!overloads.some((it) => it.jsDoc?.doc || it.isOverride)) {
          missing.add(`${name}.${member}`);
        }
      }
      if (def.elements) def.elements.forEach(visit);
      else for (const type of typesIn(def)) follow(filename, type);
    }
  }

  moduleAt(pathToFileURL(entry).href).symbols.forEach(visit);
  return [...missing];
}

const { exports } = JSON.parse(readFileSync(join(ROOT, "deno.json"), "utf8"));

test.each(Object.values<string>(exports))("all that %s exports has a doc comment", (entry) => {
  expect(undocumented(join(ROOT, entry))).toEqual([]);
});

test("a bare member is found behind a type that is not exported", () => {
  const entry = scratchFile(
    "mod.ts",
    `/** Options. */
    interface Options { size: number }
    /** Runs. */
    export function run(options: Options): void {}
    export const BARE = 1;`,
  );
  expect(undocumented(entry)).toEqual(["Options.size", "BARE"]);
});
