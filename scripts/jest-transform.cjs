// Strips types for jest. `npm run typecheck` checks them.
const { transformSync } = require("esbuild");

module.exports = {
  process: (source, file) =>
    transformSync(source, {
      loader: "ts",
      format: "cjs",
      target: "node20",
      sourcefile: file,
      sourcemap: "inline",
      tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    }),
};
