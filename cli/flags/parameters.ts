import { withSource } from "../../core/api/internal.ts";
import { UsageError } from "../../core/base/errors.ts";
import { show } from "../../core/base/text.ts";
import { parseAll } from "../../core/params/params.ts";

/** The model parameters of `--params`, overridden by those of `--set`. Each is checked. */
export async function gatherParameters(
  file: string | undefined,
  settings: readonly string[],
): Promise<Record<string, unknown>> {
  const overrides = parseAll(parseSettings(settings));
  const example = '{"max_depth": 8}';
  return { ...file !== undefined && parseAll(await readJsonObject(file, example)), ...overrides };
}

/** Values stay text, which parameters accept as XGBoost's do. */
function parseSettings(settings: readonly string[]): Record<string, unknown> {
  const values = new Map<string, string | string[]>();
  for (const setting of settings) {
    const equals = setting.indexOf("=");
    if (equals < 1) {
      throw new UsageError(
        `--set expects key=value, as in max_depth=8. Found ${show(setting)}.`,
        { code: "bad_option" },
      );
    }
    const key = setting.slice(0, equals).trim(), value = setting.slice(equals + 1).trim();
    const earlier = key === "eval_metric" ? values.get(key) : undefined;
    values.set(key, earlier === undefined ? value : [earlier, value].flat());
  }
  return Object.fromEntries(values);
}

export async function readJsonObject(path: string, example: string): Promise<object> {
  let parsed: unknown;
  const expected = `${path}: expected a JSON object such as ${example}`;
  const details = { code: "bad_option", file: path } as const;
  try {
    const bytes = await withSource(path, (source) => source.read(0, source.size));
    parsed = JSON.parse(new TextDecoder().decode(bytes));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new UsageError(`${expected}. ${error.message}`, { ...details, cause: error });
  }
  if (typeof parsed !== "object" || parsed === null || Array.isArray(parsed)) {
    throw new UsageError(`${expected}, found ${show(parsed)}.`, details);
  }
  return parsed;
}
