import js from "@eslint/js";
import typescript from "typescript-eslint";

export default [
  { ignores: ["eslint.config.mjs", "dist"] },
  js.configs.recommended,
  ...typescript.configs.recommendedTypeChecked,
  { languageOptions: { parserOptions: { projectService: true } } },
];
