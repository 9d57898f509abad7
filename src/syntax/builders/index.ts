// What the actions of grammar.pegjs call. scripts/parser.mjs has the type checker see each of those calls.
export * from "./constructs";
export * from "./directives";
export * from "./expressions";
export * from "./specifications";
export * from "./statements";
export * from "./units";
export * from "./structures";
