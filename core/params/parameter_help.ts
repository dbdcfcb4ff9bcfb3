/** The parameter table in words, for `--help` and for the reference page. */
import { ALIASES, PARAMETERS } from "./parameter_table.ts";
import { describeType } from "./parameter_types.ts";

interface ParameterNotes {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly values: string;
  /** Empty where there is no fixed default. */
  readonly initial: string;
  readonly help: string;
}

/** For the parameters whose value is a name, the table that has those names. */
type Choices = Readonly<Record<string, object>>;

export function parameterNotes(choices: Choices): ParameterNotes[] {
  return Object.entries(PARAMETERS).map(([name, entry]) => ({
    name,
    aliases: Object.entries(ALIASES).flatMap(([alias, main]) => main === name ? [alias] : []),
    values: name in choices ? Object.keys(choices[name]).join(", ") : describeType(entry.type),
    initial: "initial" in entry ? String(entry.initial) : "",
    help: entry.help,
  }));
}

export function parameterHelp(choices: Choices): string {
  const entries = parameterNotes(choices).map(({ name, aliases, values, initial, help }) => {
    const text = `${help} Takes ${values}.`.replace(/(.{1,90})( |$)/g, "\n      $1");
    return `  ${[name, ...aliases].join(", ")}${initial && ` (default: ${initial})`}${text}`;
  });
  return ["Parameters, for --set and --params:", ...entries].join("\n");
}
