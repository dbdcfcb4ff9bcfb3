/** Messages that name an option: as the library spells it, or as the flag of the command. */

/**
 * Spells an option, by the library's name for it, with a value if one is given. A name that two
 * flags share takes a prefix, which only the command heeds: `dump:baseMargin` is `--intercept`.
 */
export type OptionSpeller = (name: string, value?: OptionValue) => string;

/** What an option is to be set to. */
export type OptionValue = string | number | boolean | readonly (string | number)[];

/** The text of a message. One that names an option is a function of how options are spelled. */
export type Wording = string | ((option: OptionSpeller) => string);

/** `categorical: ["zip"]`, or just `categorical`. */
export const asOption: OptionSpeller = (qualified, value) => {
  const name = qualified.slice(qualified.indexOf(":") + 1);
  return value === undefined ? name : `${name}: ${literal(value)}`;
};

function literal(value: OptionValue): string {
  return typeof value === "object" ? `[${value.map(literal).join(", ")}]` : JSON.stringify(value);
}

export function spell(wording: Wording, option: OptionSpeller = asOption): string {
  return typeof wording === "string" ? wording : wording(option);
}
