// Writes docs/parameters.md. With --check, fails instead where the page is out of date.
import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { PARAMETER_CHOICES } from "../core/api/settings_for.ts";
import { parameterNotes } from "../core/params/parameter_help.ts";

const code = (text: string): string => text && `\`${text}\``;

const rows = parameterNotes(PARAMETER_CHOICES).map(({ name, aliases, values, initial, help }) =>
  `| ${[name, ...aliases].map(code).join(", ")} | ${code(initial)} | ${help} | ${values} |`
);

const page = `# ResolvedParams

<!-- Made from core/params/parameter_table.ts by "npm run fmt". -->

Parameters have XGBoost's names, aliases, defaults and meanings; \`gradient_bits\` is Copse's own. Any
value may be given as text, as \`--set\` does. An unknown name is an error that suggests the nearest, and
so is a parameter that belongs to another objective.
[Objectives and metrics](objectives.md) and [Tree methods](tree-methods.md) explain them.

<!-- deno-fmt-ignore -->
| Name | Default | Meaning | Values |
| --- | --- | --- | --- |
${rows.join("\n")}
`;

const path = new URL("../docs/parameters.md", import.meta.url);
if (!process.argv.includes("--check")) writeFileSync(path, page);
else if (readFileSync(path, "utf8") !== page) {
  console.error('docs/parameters.md is out of date. Run "npm run fmt".');
  process.exitCode = 1;
}
