import { type Command, Option } from "commander";
import { Booster } from "../../core/api/booster.ts";
import { UsageError } from "../../core/base/errors.ts";
import { addModelFlags, dumpOptionsOf, type ModelFlags } from "../flags/model.ts";
import { checkOut, note, writeResult } from "../output/output.ts";

const FORMATS = {
  "json": { ending: /(?<!\.dump)\.json$/i, write: (booster) => booster.toBytes("json") },
  "ubj": { ending: /\.ubj$/i, write: (booster) => booster.toBytes("ubj") },
  "forest": { ending: /\.forest$/i, write: (booster) => booster.compile().toBytes() },
  "text-dump": {
    ending: /\.(txt|dump)$/i,
    write: (booster) => booster.dump({ stats: true, baseScore: true }),
  },
  "json-dump": {
    ending: /\.dump\.json$/i,
    write: (booster) => booster.dump({ format: "json", stats: true }),
  },
} satisfies Record<string, { ending: RegExp; write(booster: Booster): string | Uint8Array }>;

type Format = keyof typeof FORMATS;

interface ConvertFlags extends ModelFlags {
  to?: Format;
  json?: boolean;
}

export function addConvert(program: Command): void {
  addModelFlags(program.command("convert"))
    .description("write a model in another format")
    .argument("<out>", "ends in .json, .ubj, .forest, .txt (text dump) or .dump.json")
    .addOption(
      new Option("--to <format>", "the format, whatever the ending").choices(Object.keys(FORMATS)),
    )
    .option("--json", "print what was written as one JSON object")
    .addHelpText(
      "after",
      `
Examples:
  copse convert lightgbm.txt model.forest
  copse convert dump.txt model.json --classes 3 --intercept 0.5`,
    )
    .action(runConvert);
}

async function runConvert(model: string, out: string, flags: ConvertFlags): Promise<void> {
  const format = flags.to ??
    (Object.keys(FORMATS) as Format[]).find((it) => FORMATS[it].ending.test(out));
  if (format === undefined) {
    throw new UsageError(
      `The ending of ${out} names no format. Add --to with one of ${
        Object.keys(FORMATS).join(", ")
      }.`,
      { code: "missing_option" },
    );
  }
  await checkOut(out, [model], "The output");
  const booster = await Booster.load(model, dumpOptionsOf(flags));
  await writeResult(FORMATS[format].write(booster), out);
  if (flags.json) await writeResult(`${JSON.stringify({ model: out, format })}\n`);
  else note(`Wrote ${out} as ${format}.`);
}
