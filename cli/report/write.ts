import { writeResult } from "../output.ts";
import type { Subject } from "./subject.ts";

/** Only here are the drawing libraries loaded, so no other command waits for them. */
export async function writeReport(subject: Subject, path: string): Promise<void> {
  const { reportPage } = await import("./page.ts");
  await writeResult(await reportPage(subject), path);
}
