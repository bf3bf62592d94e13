import js from "@eslint/js";
import typescript from "typescript-eslint";

const FAKED = ["setTimeout", "setInterval", "setImmediate", "queueMicrotask", "performance"];

export default [
  { ignores: ["eslint.config.mjs", "dist"] },
  js.configs.recommended,
  ...typescript.configs.recommendedTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "no-restricted-globals": ["error", ...FAKED.map((name) => ({ name, message: "Fake timers replace it: use event-loop.ts." }))],
      "@typescript-eslint/no-unused-vars": ["error", { varsIgnorePattern: "^_" }],
    },
  },
];
