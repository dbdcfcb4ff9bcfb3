/** The flags that settle a text file which could be read in two ways. */
import { type Command, InvalidArgumentError, Option } from "commander";
import {
  DATE_ORDERS,
  DECIMAL_MARKS,
  TEXT_OPTIONS,
  type TextOptions,
} from "../../core/api/internal.ts";
import { collect } from "./values.ts";

export function addTextFlags(command: Command): Command {
  const options = [
    new Option("--delimiter <character>", 'what separates cells, such as ";" or tab')
      .argParser((text) => text === "tab" || text === "\\t" ? "\t" : text),
    new Option("--encoding <name>", "character encoding, such as windows-1250 or shift_jis"),
    new Option("--decimal <mark>", "the mark before a fraction").choices(DECIMAL_MARKS),
    new Option("--date-order <order>", "how to read 01/02/03").choices(DATE_ORDERS),
    new Option("--header", "the first row holds names"),
    new Option("--no-header", "the first row is data; columns are named 0, 1, ..."),
    new Option("--skip-lines <n>", "lines to pass over at the top").argParser(lineCount),
    new Option("--sheet <name>", "the sheet of a workbook: its name, or its number from 1"),
    new Option("--missing <text>", "a missing value, in place of NA, null, ... (repeatable)")
      .argParser(collect),
  ];
  for (const option of options) {
    command.addOption(option.helpGroup("Text files (by default, found from the content):"));
  }
  return command;
}

export function textOptionsOf(flags: TextOptions): TextOptions {
  return Object.fromEntries(TEXT_OPTIONS.map((name) => [name, flags[name]]));
}

function lineCount(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Expected a whole number of 0 or more.");
}
