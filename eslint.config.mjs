import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Imports point one way. Each folder may not import those listed for it. */
const ABOVE_API = ['history', 'render', 'interop', 'cli', 'testing'];
const FORBIDDEN = {
  core: ['validators', 'sources', 'engines', 'api', ...ABOVE_API],
  validators: ['sources', 'engines', 'api', ...ABOVE_API],
  sources: ['validators', 'engines', 'api', ...ABOVE_API],
  engines: ['validators', 'api', ...ABOVE_API],
  api: ABOVE_API,
  history: ['cli'],
  render: ['cli'],
};

export default defineConfig(
  { ignores: ['dist', '**/node_modules', '**/.venv', 'bench/.data'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.{cjs,cts}'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/**/assembly/**'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  Object.entries(FORBIDDEN).map(([folder, others]) => ({
    files: [`src/${folder}/**/*.ts`],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: `^(\\.\\./)+(${others.join('|')})/`, message: 'Imports point one way.' }] },
      ],
    },
  })),
  {
    files: ['src/engines/postgres/**/*.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            { regex: '^(?!\\.\\./\\.\\./engine\\.js$).*\\.\\./', message: 'Use only what fugato/engine exports.' },
          ],
        },
      ],
    },
  },
);
