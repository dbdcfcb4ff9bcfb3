import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import process from "node:process";
import { createInterface } from "node:readline";

/** By NumPy's name for the element type. */
const ARRAY_TYPES = { float32: Float32Array, float64: Float64Array, uint32: Uint32Array };

interface Reply {
  result?: unknown;
  error?: string;
}

/** A Python process that answers calls in order, through wire.py. */
export class PythonProcess {
  readonly #child;
  readonly #waiting: ((reply: Reply) => void)[] = [];
  #failure: Reply | undefined;

  constructor(python: string, script: string) {
    this.#child = spawn(python, [script], {
      stdio: ["pipe", "pipe", "inherit"],
      // On data this small, OpenMP's threads spend longer waiting for each other than working.
      env: { ...process.env, OMP_NUM_THREADS: "1", OMP_WAIT_POLICY: "passive" },
    });
    const fail = (cause: unknown) => {
      this.#failure ??= {
        error: `${python} stopped (${cause}). "npm run test:interop" sets it up.`,
      };
      for (const settle of this.#waiting.splice(0)) settle(this.#failure);
    };
    this.#child.on("error", fail).on("close", (status, signal) => fail(signal ?? status));
    this.#child.stdin.on("error", fail);
    createInterface({ input: this.#child.stdout })
      .on("line", (line) => this.#waiting.shift()?.(decode(JSON.parse(line)) as Reply));
  }

  /** Calls a function of the script, with `args` as its keyword arguments. */
  async call<Result>(call: string, args: object): Promise<Result> {
    const { result, error } = this.#failure ?? await new Promise<Reply>((settle) => {
      this.#waiting.push(settle);
      this.#child.stdin.write(JSON.stringify(encode({ call, args })) + "\n");
    });
    if (error !== undefined) throw new Error(`The Python call ${call} failed.\n${error}`);
    return result as Result;
  }

  close(): void {
    this.#child.kill();
  }
}

function encode(value: unknown): unknown {
  if (!ArrayBuffer.isView(value)) return mapFields(value, encode);
  const [$dtype] = Object.entries(ARRAY_TYPES).find(([, type]) => value instanceof type)!;
  const bytes = Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  return { $dtype, base64: bytes.toString("base64") };
}

function decode(value: unknown): unknown {
  const { $dtype, base64 } = (value ?? {}) as { $dtype?: keyof typeof ARRAY_TYPES; base64: string };
  if (!$dtype) return mapFields(value, decode);
  // The copy aligns the bytes: a small Buffer lies anywhere in a shared pool.
  return new ARRAY_TYPES[$dtype](new Uint8Array(Buffer.from(base64, "base64")).buffer);
}

/** Used in place of JSON's replacer and reviver, which take seconds over a long column of text. */
function mapFields(value: unknown, map: (field: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map(map);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, map(field)]));
}
