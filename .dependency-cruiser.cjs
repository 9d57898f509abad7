// The folders are the pipeline: each part may import only from those before it. See docs/internals/architecture.md.
const RUNTIME = [
  "runtime/math/",
  "runtime/fortran/",
  "runtime/simd/",
  "runtime/parallel/",
  "runtime/distribution/",
  "runtime/library/",
  "runtime/io/",
  "runtime/kernels/",
  "runtime/nests/",
  "runtime/core.ts",
  "runtime/extrinsic/",
  "runtime/index.ts",
  "runtime/hosts/",
];
const COMPILER = [
  "src/base/",
  "src/source/",
  "src/syntax/",
  "src/ir/",
  "src/semantics/",
  "src/analysis/",
  "src/passes/",
  "src/spmd/",
  "src/backends/",
  "src/foreign/",
  "src/explain/",
  "src/driver/",
  "src/platforms/",
  "src/playground/",
  "src/cli/",
  "src/index.ts",
  "src/browser.ts",
];
const LAYERS = [...RUNTIME, ...COMPILER];

const anyOf = (parts) => `^(${parts.join("|")})`;
/** All the rest of the compiler also runs in a browser. */
const UNDER_NODE = anyOf(["src/platforms/node/", "src/cli/", "src/index.ts"]);
const forbid = (name, from, to) => ({ name, severity: "error", from, to });

module.exports = {
  forbidden: [
    ...LAYERS.slice(0, -1).map((layer, k) =>
      forbid("imports-a-later-part", { path: anyOf([layer]) }, { path: anyOf(LAYERS.slice(k + 1)) }),
    ),
    forbid("lies-in-no-part", {}, { path: "^(src|runtime)/", pathNot: anyOf(LAYERS) }),
    forbid("compiler-imports-a-host", { path: "^src/" }, { path: "^runtime/hosts/" }),
    forbid("only-hosts-import-node", { path: "^runtime/", pathNot: "^runtime/hosts/" }, { dependencyTypes: ["core"] }),
    forbid("only-node-imports-node", { path: "^src/", pathNot: UNDER_NODE }, { dependencyTypes: ["core"] }),
    forbid("only-node-imports-its-platform", { path: "^src/", pathNot: UNDER_NODE }, { path: UNDER_NODE }),
    forbid(
      "back-ends-stand-apart",
      { path: "^src/backends/(\\w+)/" },
      { path: "^src/backends/", pathNot: "^src/backends/$1/" },
    ),
  ],
  options: { doNotFollow: "node_modules", exclude: "parser\\.generated", tsPreCompilationDeps: true },
};
