// Every command that a test starts verifies its IR after each pass.
process.env.HPF2TS_VERIFY = "1";
// No test makes a secure connection, and reading these certificates would triple the cost of starting Node.
delete process.env.NODE_EXTRA_CA_CERTS;

module.exports = {
  testMatch: ["<rootDir>/test/**/*.test.ts"],
  transform: { "\\.ts$|parser\\.generated\\.js$": "<rootDir>/scripts/jest-transform.cjs" },
  maxWorkers: "100%",
  maxConcurrency: 2,
  testTimeout: 120_000,
};
