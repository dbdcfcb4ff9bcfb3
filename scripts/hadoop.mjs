// @ts-check
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./run.mjs";

const POM = "tests/clusters/hadoop/pom.xml";

/** The folder of the jars, once `installHadoop` has run. */
export const hadoopJars = join(root, ".cache", "hadoop");

/** Fetches the jars of the tests' YARN node, unless they were last fetched from the same pins. */
export function installHadoop() {
  const pins = readFileSync(join(root, POM), "utf8");
  const stamp = join(hadoopJars, "pom.xml");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === pins) return;

  console.error("Fetching Hadoop's jars into .cache/hadoop...");
  rmSync(hadoopJars, { recursive: true, force: true });
  run("mvn", [
    "--batch-mode",
    "--quiet",
    `--file=${POM}`,
    "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies",
    "-DincludeScope=runtime",
    `-DoutputDirectory=${hadoopJars}`,
  ], { ifAbsent: "Install Maven, and a JDK of version 17 or later." });
  writeFileSync(stamp, pins);
}
