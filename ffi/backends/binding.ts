/** The parameters of each native function to bind, by name. All of them return an i32. */
type Declarations = Record<string, readonly ("buffer" | "u32")[]>;

export type NativeFunction = (...args: (ArrayBufferView | number | null)[]) => number;

/** Opens a shared library, for as long as the thread lives. */
export type Binding = (path: string, declarations: Declarations) => Record<string, NativeFunction>;
