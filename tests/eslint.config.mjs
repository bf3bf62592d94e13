import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default [
  { ignores: ["**/node_modules", "**/.venv"] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  // Replies are untyped JSON, and several old clients ship no types.
  { files: ["**/*.test.ts"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
  // Truffle and Hardhat 2 load CommonJS, and run it under Mocha.
  {
    files: ["**/*.cjs", "**/*.js"],
    languageOptions: { globals: globals.mocha },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
];
