module.exports = {
  testMatch: ["<rootDir>/test/**/*.test.ts"],
  transform: { "\\.ts$": "<rootDir>/scripts/jest-transform.cjs" },
  testTimeout: 120_000,
};
