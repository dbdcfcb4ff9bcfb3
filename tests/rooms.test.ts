import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/runtimes.ts";

/** Each may import only itself and those before it. */
const ROOMS = [
  "ffi/",
  ..."base params table data sketch model objective metric score tree io boost auto api"
    .split(" ").map((room) => `core/${room}/`),
  "report/",
  "collective/",
  "cli/",
];

/** Rooms that may import fewer than all before them. */
const ONLY = {
  "collective/": ["ffi/"],
  "cli/": ["ffi/", "core/base/", "core/params/", "core/api/", "report/", "collective/"],
};

const IMPORT =
  /^(?:import|export)\s(type\s)?(?:[^;"]*?\sfrom\s)?"([^"]+)";|(?<!typeof )\bimport\("([^"]+)"\)/gm;

function importsOf(file: string) {
  return Array.from(readFileSync(join(ROOT, file), "utf8").matchAll(IMPORT), (match) => {
    const [, typesOnly, eager, lazy] = match;
    const name = eager ?? lazy;
    const target = name.startsWith(".") ? normalize(join(dirname(file), name)) : name;
    return { target: target.replaceAll("\\", "/"), runs: !typesOnly };
  });
}

const FILES = ["ffi", "core", "report", "collective", "cli"].flatMap((folder) =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts")).map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
);
const GRAPH = new Map(FILES.map((file) => [file, importsOf(file)]));
const roomOf = (file: string) => ROOMS.find((room) => file.startsWith(room));

/** The first circle among the files, if there is one. */
function circleIn(graph: Map<string, { target: string }[]>): string[] | undefined {
  const cleared = new Set<string>();
  function visit(file: string, path: string[]) {
    if (path.includes(file)) return [...path.slice(path.indexOf(file)), file];
    if (cleared.has(file)) return undefined;
    for (const { target } of graph.get(file) ?? []) {
      const circle = visit(target, [...path, file]);
      if (circle) return circle;
    }
    cleared.add(file);
  }
  return [...graph.keys()].map((file) => visit(file, [])).find(Boolean);
}

test("every file has a room, and imports only from the rooms that it may", () => {
  expect(FILES.filter((file) => !roomOf(file))).toEqual([]);
  const edges = FILES.flatMap((file) => GRAPH.get(file).map(({ target }) => [file, target]))
    .filter(([, target]) => /^(?!@|[\w-]+\/src\/).*\.ts$/.test(target));
  expect(edges.length).toBeGreaterThan(FILES.length);
  const upward = edges.filter(([file, target]) => {
    const room = roomOf(file);
    return ![room, ...ONLY[room] ?? ROOMS.slice(0, ROOMS.indexOf(room))].includes(roomOf(target));
  });
  expect(upward.map((edge) => edge.join(" → "))).toEqual([]);
});

test("no files form a circle, types included", () => {
  expect(circleIn(GRAPH)).toBeUndefined();
  const tied = new Map([...GRAPH, ["ffi/symbols.ts", [{ target: "ffi/kernels.ts" }]]]);
  expect(circleIn(tied)).toContain("ffi/symbols.ts");
});

test.each(["mod.ts", "forest.ts"])("%s imports no module of a runtime, now or later", (entry) => {
  const reached = new Set([entry]);
  for (const file of reached) {
    if (file !== entry && !GRAPH.has(file)) continue;
    for (const { target, runs } of importsOf(file)) if (runs) reached.add(target);
  }
  expect(reached).toContain("ffi/host/host.ts");
  expect([...reached].filter((name) => /^(node|bun):/.test(name))).toEqual([]);
});

test("the library reaches the system only through the host", () => {
  const direct = FILES.filter((file) => /^(core|report)\//.test(file)).filter((file) =>
    /\b(builtin\(|Deno\.\w|Bun\.\w|NodeJS\.|Buffer\.\w|process\.[a-z])|"node:/
      .test(readFileSync(join(ROOT, file), "utf8"))
  );
  expect(direct).toEqual([]);
});
