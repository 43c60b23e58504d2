import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';
import { layerRules } from './eslint.layers.mjs';

export default defineConfig(
  { ignores: ['**/dist/', '**/.angular/', 'coverage/', 'site/.vitepress/cache/'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    files: ['lib/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      curly: ['error', 'multi-line'],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  {
    // Tests and scripts run in Node, in jsdom or in a page, and are not type-checked.
    ignores: ['lib/**', 'demo/src/**'],
    rules: { 'no-undef': 'off', '@typescript-eslint/no-explicit-any': 'off' },
  },
  layerRules,
);
