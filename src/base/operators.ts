// The intrinsic binary operators, as the syntax tree and every IR spell them.

export type ArithmeticOperator = "+" | "-" | "*" | "/" | "**";
export type Comparison = "==" | "/=" | "<" | "<=" | ">" | ">=";
export type BinaryOperator = ArithmeticOperator | Comparison | "and" | "or" | "eqv" | "neqv" | "//";
