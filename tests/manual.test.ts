import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join, posix, relative } from 'node:path'
import { expect, test } from 'vitest'
import { TASKS } from '../core/engine/protocols/tasks'
import { ROOT } from '../electron/files/paths'
import { LAYERS } from '../scripts/lint/layers.mjs'

const SOURCES = ['core', 'native-gpu', 'electron', 'renderer', 'scripts', 'tests']

const read = (path) => readFileSync(path, 'utf8')
const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1])
const filesIn = (folder, ending) =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => ending.test(name))
    .map((name) => join(ROOT, folder, name))

const pages = [join(ROOT, 'README.md'), join(ROOT, 'CONTRIBUTING.md'), ...filesIn('docs', /\.md$/)]

const links = pages.flatMap((page) =>
  matches(read(page), /\]\((?!https?:)([^)\s]+)\)/g).map((link) => {
    const [file, anchor] = link.split('#')
    return { page, link, anchor, target: file ? join(dirname(page), file) : page }
  }),
)

/** As GitHub makes them from headings. */
const anchorsOf = (page) =>
  matches(read(page), /^#+ (.*)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  )

/** Those of the names in `files` for which `exists` fails, each after its file. */
const missing = (files, pattern, exists) =>
  files.flatMap((file) =>
    matches(read(file), pattern)
      .filter((name) => !exists(name))
      .map((name) => `${relative(ROOT, file)}: ${name}`),
  )

const inTree = (path) => existsSync(join(ROOT, path))

test('every link leads to a file, and to a heading in it', () => {
  const broken = links.filter(
    ({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor)),
  )
  expect(broken.map(({ page, link }) => `${relative(ROOT, page)}: ${link}`)).toEqual([])
})

test('the README lists every page, and some page shows every picture', () => {
  const targets = (from) => links.filter(({ page }) => from.includes(page)).map(({ target }) => target)
  expect(targets([pages[0]])).toEqual(expect.arrayContaining(pages.slice(1)))
  expect(targets(pages)).toEqual(expect.arrayContaining(filesIn('docs', /\.png$/)))
})

test('the source paths and npm scripts that the manual names exist', () => {
  const path = new RegExp(`[\` ]((?:${SOURCES.join('|')}|assets|\\.ci)/[\\w./-]*\\w)`, 'g')
  expect(missing(pages, path, inTree)).toEqual([])
  const { scripts } = JSON.parse(read(join(ROOT, 'package.json')))
  expect(missing(pages, /npm run (\w+)/g, (name) => name in scripts)).toEqual([])
})

test('the manual names no folder outside the repository', () => {
  expect(links.filter(({ target }) => relative(ROOT, target).startsWith('..'))).toEqual([])
  // An import in an example is in quotes, and may well lead to core/methods/shared.
  expect(missing(pages, /(?<!')(\.\.\/shared\b)/g, () => false)).toEqual([])
})

test('the architecture page lists the layers in the order that the lint rule holds', () => {
  expect(matches(read(join(ROOT, 'docs/architecture/README.md')), /^\| `core\/(\w+)` \|/gm)).toEqual(LAYERS)
})

test('the examples of a new method import only what exists', () => {
  const page = read(join(ROOT, 'docs/architecture/adding-a-method.md'))
  const examples = new Map(
    [...page.matchAll(/```ts\n\/\/ In (\S+)\n([^]*?)```/g)].map(([, path, code]) => [path, code]),
  )
  expect(examples.size).toBeGreaterThan(0)
  for (const [path, code] of examples) {
    for (const [, names, from] of code.matchAll(/import (?:type )?{ (.*) } from '(.*)'/g)) {
      const file = posix.join(posix.dirname(path), `${from}.ts`)
      const source = examples.get(file) ?? read(join(ROOT, 'core', file))
      for (const name of names.split(', ')) expect(source).toMatch(new RegExp(`export [\\w* ]+ ${name}\\b`))
    }
  }
})

test('the pages that the code names exist', () => {
  const code = SOURCES.flatMap((folder) => filesIn(folder, /\.(ts|vue|mjs|py)$/))
  expect(missing(code, /\b(docs\/[\w/-]+\.md)/g, inTree)).toEqual([])
})

test('the manual names every method and protocol, and only settings that exist', () => {
  const page = (name) => read(join(ROOT, 'docs', `${name}.md`))
  // Another test holds this page to the methods' schemas.
  const reference = page('methods/settings')
  const choices = page('methods/README') + page('methods/pet')
  expect(matches(reference, /^## `(.+?)`/gm).filter((name) => !choices.includes(`${name}\``))).toEqual([])
  expect(TASKS.map(({ name }) => name).filter((name) => !page('guide/app').includes(name))).toEqual([])
  const usingSettings = [...filesIn('docs/methods', /\.md$/), ...filesIn('docs/guide', /\.md$/)]
  expect(missing(usingSettings, /[` ]([a-z]\w*)=/g, (key) => reference.includes(`| \`${key}\` |`))).toEqual([])
})
