import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Imports point one way. Each folder may not import those listed for it. */
const ABOVE_API = ['history', 'render', 'interop', 'cli', 'testing'];
const ABOVE_ENGINES = ['validation', 'api', ...ABOVE_API];
const ABOVE_DATA = ['validators', 'engines', ...ABOVE_ENGINES];
const FORBIDDEN = {
  core: ['runtime', 'clients', 'io', 'sources', ...ABOVE_DATA],
  runtime: ['clients', 'io', 'sources', ...ABOVE_DATA],
  validators: ['clients', 'io', 'sources', 'engines', ...ABOVE_ENGINES],
  clients: ['sources', ...ABOVE_DATA],
  io: ABOVE_DATA,
  sources: ABOVE_DATA,
  engines: ['validators', ...ABOVE_ENGINES],
  validation: ['api', ...ABOVE_API],
  api: ABOVE_API,
  history: ['cli'],
  render: ['cli'],
  interop: ['cli'],
  testing: ['cli'],
};

/** For `import()` too, which is how much of the code is loaded. The entry point would lead to every folder. */
function importsNone(folders) {
  const entry = folders.includes('testing') ? String.raw`|index\.js$` : '';
  const regex = String.raw`^(\.\.\x2f)+((${folders.join('|')})\x2f${entry})`;
  const message = 'Imports point one way.';
  return {
    'no-restricted-imports': ['error', { patterns: [{ regex, message }] }],
    'no-restricted-syntax': ['error', { selector: `ImportExpression[source.value=/${regex}/]`, message }],
  };
}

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
    rules: importsNone(others),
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
