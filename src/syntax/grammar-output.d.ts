// scripts/build.mjs makes this module from grammar.pegjs.
declare module "*/parser.generated.js" {
  export function parse(text: string, options: { startRule: "FormatExpression" }): import("./ast").Expr | undefined;
  export function parse(text: string, options: object): import("./ast").Unit[];
}
