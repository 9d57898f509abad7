// node type-check.cjs FOLDER...: checks built folders, each with its tsconfig.json, as one TypeScript program.
// They link to one runtime, whose declarations are thus read once.
const fs = require("node:fs");
const path = require("node:path");
const ts = require("typescript");

const projects = process.argv.slice(2).map((folder) => {
  const config = JSON.parse(fs.readFileSync(path.join(folder, "tsconfig.json"), "utf8"));
  return ts.parseJsonConfigFileContent(config, ts.sys, folder);
});
const options = { ...projects[0].options, noEmit: true, skipDefaultLibCheck: true };

const host = ts.createCompilerHost(options);
host.resolveModuleNameLiterals = (literals, importer) =>
  literals.map(({ text }) => {
    const { resolvedModule: found } = ts.resolveModuleName(text, importer, options, host);
    return { resolvedModule: found && { ...found, resolvedFileName: fs.realpathSync(found.resolvedFileName) } };
  });

const rootNames = projects.flatMap(({ fileNames }) => fileNames.map((file) => fs.realpathSync(file)));
const errors = [
  ...projects.flatMap((project) => project.errors),
  ...ts.getPreEmitDiagnostics(ts.createProgram({ rootNames, options, host })),
];
process.stdout.write(`${ts.formatDiagnostics(errors, host)}${projects.length} folders, ${errors.length} errors\n`);
