import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const forbid = (...group) => ({
  'no-restricted-imports': ['error', { patterns: [{ group, message: 'Imports point down.' }] }],
});

export default defineConfig(
  { ignores: ['dist', 'resources'] },
  js.configs.recommended,
  {
    files: ['**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: ['tsconfig.json', 'tsconfig.editor.json'] } },
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  { files: ['lib/**'], rules: forbid('node-red', '@node-red/*', '**/nodes/**') },
  { files: ['lib/coap/**'], rules: forbid('../*', 'node-red') },
  { files: ['lib/protocol/**'], rules: forbid('../*', '!../errors', 'node-red') },
  {
    files: ['test/**/*.js'],
    languageOptions: { sourceType: 'commonjs', globals: { ...globals.node, ...globals.mocha } },
  },
  {
    files: ['test/browser/**/*.js', 'test/support/browser.js'],
    languageOptions: { globals: { ...globals.browser, RED: 'readonly' } },
  },
);
