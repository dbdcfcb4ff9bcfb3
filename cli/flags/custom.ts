/** Objectives and metrics from the user's own modules. */
import { stat } from "node:fs/promises";
import { parse, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Option } from "commander";
import type { CustomMetric, CustomObjective } from "../../core/api/internal.ts";
import { UsageError } from "../../core/base/errors.ts";
import { Place } from "../../core/base/place.ts";
import { show } from "../../core/base/text.ts";
import { CopseError } from "../../ffi/error.ts";
import { collect } from "./values.ts";

export function customMetricOption(): Option {
  return new Option(
    "--custom-metric <module>",
    "module whose default export is a metric, named after the file (repeatable)",
  ).argParser(collect);
}

export async function loadObjective(path?: string): Promise<CustomObjective | undefined> {
  return path === undefined ? undefined : blaming(path, await defaultExport(path));
}

export async function loadMetrics(
  paths: readonly string[] = [],
): Promise<Record<string, CustomMetric>> {
  const metrics = new Map<string, CustomMetric>();
  for (const path of paths) {
    const { name } = parse(path);
    if (metrics.has(name)) {
      throw new UsageError(
        `Two custom metrics are called ${name}. Rename one.`,
        { code: "conflicting_options" },
      );
    }
    const metric = await defaultExport(path);
    metrics.set(
      name,
      typeof metric === "object" && metric !== null && "score" in metric
        ? { ...metric, score: blaming(path, metric.score) }
        : blaming(path, metric),
    );
  }
  return Object.fromEntries(metrics);
}

/** The module's function, whose errors name the module rather than pass for Copse's own. */
function blaming<Result>(path: string, given: unknown): (...args: unknown[]) => Promise<Result> {
  if (typeof given !== "function") {
    throw new UsageError(
      `expected a function as the default export, found ${show(given)}.`,
      { code: "bad_option", at: Place.file(path) },
    );
  }
  return async (...args) => {
    try {
      return await given(...args);
    } catch (cause) {
      const { href } = pathToFileURL(resolve(path));
      const place = String((cause as Error | undefined)?.stack).split("\n")
        .find((line) => line.includes(href) || line.includes(resolve(path)));
      throw new CopseError(
        `${path} has thrown ${cause}${place ? `\n${place}` : ""}`,
        { code: "failed", file: path, cause },
      );
    }
  };
}

async function defaultExport(path: string): Promise<unknown> {
  let module: { default?: unknown };
  try {
    await stat(path);
    module = await import(pathToFileURL(resolve(path)).href);
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = code === "ENOENT" ? "there is no such file." : message;
    throw new UsageError(
      `Cannot load the module ${path}: ${reason}`,
      { code: "bad_option", file: path, cause },
    );
  }
  if (module.default !== undefined) return module.default;
  throw new UsageError(
    `${path} has no default export. Write: export default function …`,
    { code: "bad_option", file: path },
  );
}
