import js from "@eslint/js";
import typescript from "typescript-eslint";

export default typescript.config(
  { ignores: ["dist", ".nodes", "src/syntax/parser.generated.*"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { rules: { "no-undef": "off", "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }] } },
  {
    // The compiler also runs in a browser.
    files: ["src/**"],
    ignores: ["src/platforms/node/**", "src/cli/**"],
    rules: { "no-restricted-globals": ["error", "Buffer", "process", "__dirname", "__filename", "require"] },
  },
  { files: ["**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
);
