import { node, ROOT } from "../support/command";

test("mutants of the samples neither crash the compiler nor yield TypeScript that fails to type-check", async () => {
  const { status, stdout } = await node(["scripts/mutation/index.mjs", "--count", "100", "samples"], ROOT);
  expect(stdout).toMatch(/^100 mutants of \d+ programs: [1-9]\d* accepted, 0 faults\n$/);
  expect(status).toBe(0);
});
