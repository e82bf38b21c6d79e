import js from '@eslint/js'
import vue from 'eslint-plugin-vue'
import globals from 'globals'
import { builtinModules } from 'node:module'
import typescript from 'typescript-eslint'
import { layers } from './scripts/lint/layers.mjs'

const node = ['node:*', ...builtinModules.map((name) => `/${name}`)]
const pages = ['vue', 'pinia', 'three', '**/renderer/**']
const desktop = ['/electron', '**/electron/**']

const backEnd = ['/electron', '**/electron/*', '!**/electron/shared']

const forbid = (group, message, more = {}) => ({
  'no-restricted-imports': ['error', { patterns: [{ group, message, ...more }] }],
})

export default typescript.config(
  { ignores: ['dist', 'release', 'out'] },
  js.configs.recommended,
  typescript.configs.recommended,
  vue.configs['flat/essential'],
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    rules: {
      eqeqeq: 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector: 'ImportDeclaration[source.value="zod"] > ImportSpecifier[imported.name="z"]',
          message: 'Write `import * as z`. This form bundles all of zod, and every command then starts later.',
        },
      ],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, ignoreUsingDeclarations: true }],
    },
  },
  { files: ['**/*.vue'], languageOptions: { parserOptions: { parser: typescript.parser } } },
  { files: ['renderer/**'], rules: { 'vue/no-v-html': 'error' } },
  {
    files: ['core/**'],
    rules: {
      ...forbid([...node, ...pages, ...desktop, '**/native-gpu/**'], 'core/ is plain TypeScript.'),
      'no-restricted-globals': ['error', 'window', 'document', 'navigator', 'process', 'Buffer', 'require'],
    },
  },
  {
    files: ['core/**', 'electron/**', 'renderer/**'],
    plugins: { sinoptic: { rules: { layers } } },
    rules: { 'sinoptic/layers': 'error' },
  },
  { files: ['native-gpu/**'], rules: forbid([...pages, ...desktop], 'Imports point towards core/.') },
  { files: ['electron/**'], rules: forbid(pages, 'The back end knows nothing of the pages.') },
  {
    files: ['renderer/**', 'electron/shared/**'],
    rules: forbid([...node, ...backEnd, '**/native-gpu/**'], 'The pages see only the API and electron/shared.', {
      allowTypeImports: true,
    }),
  },
)
