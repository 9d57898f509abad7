// Makes the parser from grammar.pegjs. Peggy's actions are JavaScript, so a second file, which never runs, repeats them
// as TypeScript with a type for each label. `npm run typecheck` thus checks the grammar against src/syntax/ast.ts.
import fs from "node:fs";
import peggy from "peggy";

const PREAMBLE = `import type { Unit } from "./ast";
import type * as builders from "./builders";
import type { Cursor } from "./cursor";
declare const at: Cursor, build: typeof builders;
export const units = (file: FileRule): Unit[] => file;`;

function typedActions(grammar) {
  const functions = [];

  /** Adds the function for an action or predicate, and gives the type of its result. */
  function resultOf({ code, codeLocation: { start } }, elements) {
    const name = `line${start.line}column${start.column}`;
    const labels = elements.filter(({ label }) => label).map((labelled) => `${labelled.label}: ${typeOf(labelled)}`);
    functions.push(`function ${name}(${labels.join(", ")}) {${code}}`);
    // The rules are recursive, so inference would go round in circles: a builder's declared type ends that.
    const builder = /^\s*return (build\.\w+)\(/.exec(code)?.[1];
    return /^\s*return ("\w*");/.exec(code)?.[1] ?? `ReturnType<typeof ${builder ?? name}>`;
  }

  function typeOfSequence(elements) {
    const types = elements.map((element, k) => {
      if (element.code) resultOf(element, elements.slice(0, k));
      return typeOf(element);
    });
    const picked = types.filter((_, k) => elements[k].pick);
    return picked.length === 1 ? picked[0] : `[${(picked.length > 0 ? picked : types).join(", ")}]`;
  }

  function typeOf(node) {
    const { expression } = node;
    switch (node.type) {
      case "rule_ref":
        return `${node.name}Rule`;
      case "literal":
        return JSON.stringify(node.value);
      case "class":
        return node.inverted || node.parts.some(Array.isArray)
          ? "string"
          : `(${node.parts.map((part) => JSON.stringify(part)).join(" | ")})`;
      case "text":
      case "any":
        return "string";
      case "choice":
        return `(${node.alternatives.map(typeOf).join(" | ")})`;
      case "sequence":
        return typeOfSequence(node.elements);
      case "action":
        typeOf(expression);
        return resultOf(node, expression.elements ?? [expression]);
      case "optional":
        return `(${typeOf(expression)} | null)`;
      case "zero_or_more":
      case "one_or_more":
      case "repeated":
        return `${typeOf(expression)}[]`;
      case "labeled":
      case "group":
      case "named":
        return typeOf(expression);
      default:
        return "undefined";
    }
  }

  const rules = grammar.rules.map(({ name, expression }) => `type ${name}Rule = ${typeOf(expression)};`);
  return [PREAMBLE, ...rules, ...new Set(functions), ""].join("\n");
}

export function buildParser() {
  const grammar = fs.readFileSync("grammar.pegjs", "utf8");
  fs.writeFileSync(
    "src/syntax/parser.generated.js",
    peggy.generate(grammar, { output: "source", format: "es", allowedStartRules: ["File", "FormatExpression"] }),
  );
  fs.writeFileSync("src/syntax/parser.generated.actions.ts", typedActions(peggy.parser.parse(grammar)));
}
