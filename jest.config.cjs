module.exports = {
  testMatch: ["<rootDir>/test/**/*.test.ts"],
  transform: { "\\.ts$": "<rootDir>/scripts/jest-transform.cjs" },
  maxConcurrency: 2,
  testTimeout: 120_000,
};
