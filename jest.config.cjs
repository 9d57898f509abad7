// Every command that a test starts verifies its IR after each pass.
process.env.HPF2TS_VERIFY = "1";

module.exports = {
  testMatch: ["<rootDir>/test/**/*.test.ts"],
  transform: { "\\.ts$|parser\\.generated\\.js$": "<rootDir>/scripts/jest-transform.cjs" },
  maxWorkers: "100%",
  maxConcurrency: 2,
  testTimeout: 120_000,
};
