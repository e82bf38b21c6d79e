import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { inRoot, ROOT } from '../root.mjs'
import { ADDITIONS, INNER_PARTS, OUTSIDE_DATA } from './inner-parts.mjs'

const PACKAGE_FOLDER = /^.*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/
const LICENCE_FILE = /^(licen[cs]e|copying|notice|third-?party)(?!.*\.[cm]?js$)/i

/** Vite and its plug-in add small modules of their own, which have no file. */
const VIRTUAL = { '\0vite/': 'vite', '\0plugin-vue:': '@vitejs/plugin-vue' }

const read = (...path) => readFileSync(join(...path), 'utf8')
const manifestIn = (folder) => JSON.parse(read(folder, 'package.json'))

/** As Node finds it. An optional package for another system is not there. */
function installed(name, from = ROOT) {
  const folder = join(from, 'node_modules', name)
  if (existsSync(join(folder, 'package.json'))) return realpathSync(folder)
  return dirname(from) === from ? undefined : installed(name, dirname(from))
}

/** Those that npm installs beside Sinoptic, with all that they need. */
function runTimeFolders(from = ROOT, found = new Set()) {
  const { dependencies, optionalDependencies } = manifestIn(from)
  for (const name of Object.keys({ ...dependencies, ...optionalDependencies })) {
    const folder = installed(name, from)
    if (folder && !found.has(folder)) runTimeFolders(folder, found.add(folder))
  }
  return found
}

/** A package may come already bundled with others, which only its source map names. */
function bundledInto(file) {
  if (!existsSync(`${file}.map`)) return []
  const [sources = ''] = /"sources": ?\[[^\]]*/.exec(read(`${file}.map`)) ?? []
  return [...new Set(sources.split('"').flatMap((source) => PACKAGE_FOLDER.exec(source)?.[1] ?? []))]
}

/** The licence that a package states, and its own files on the matter. */
function termsIn(folder) {
  const { name, license, licenses, author } = manifestIn(folder)
  const files = readdirSync(folder).filter((file) => LICENCE_FILE.test(file) && statSync(join(folder, file)).isFile())
  // Vite's goes on to the tools inside it, none of which is shipped.
  const texts = files.sort().map((file) => read(folder, file).split('\n# Licenses of bundled dependencies')[0])
  const writer = (typeof author === 'string' ? author : author?.name)?.replace(/\s*[<(].*/, '')
  return {
    licence: license?.type ?? license ?? licenses?.map(({ type }) => type).join(' OR '),
    copyright: texts.length === 0 && writer ? `By ${writer}` : undefined,
    texts,
    ...ADDITIONS[name],
  }
}

/** A library written in Rust lists its crates in a table. */
const cratesIn = (texts) =>
  [...(/^## Crates$[^#]*/m.exec(texts.join('\n'))?.[0] ?? '').matchAll(/^\| (\S+) \| (\d\S*) \| (.+?) \|/gm)].map(
    ([, name, version, licence]) => ({ name, version, licence, purl: `pkg:cargo/${name}@${version}`, told: true }),
  )

function describe(folder, delivery, inner) {
  const { name, version } = manifestIn(folder)
  const terms = termsIn(folder)
  // The copy that is installed here has the same terms, but need not be of the same version.
  const bundled = [...inner].sort().map((one) => {
    const copy = installed(one, folder)
    return { name: one, purl: `pkg:npm/${one.replace('@', '%40')}`, ...(copy && termsIn(copy)) }
  })
  const parts = [...bundled, ...(INNER_PARTS[name] ?? []), ...cratesIn(terms.texts)]
  return { name, version, purl: `pkg:npm/${name.replace('@', '%40')}@${version}`, delivery, ...terms, parts }
}

/** Every package that users get, by name. `modules` are the files that the bundlers took. */
export function shippedPackages(modules) {
  const bundled = new Map()
  for (const module of new Set(modules)) {
    const virtual = Object.entries(VIRTUAL).find(([start]) => module.startsWith(start))
    const file = virtual ? inRoot('node_modules', virtual[1], 'package.json') : resolve(ROOT, module.replace(/^\0/, ''))
    // Sinoptic may itself lie in a node_modules folder.
    const [folder] = PACKAGE_FOLDER.exec(file) ?? []
    if (!folder || resolve(folder) === resolve(ROOT) || !existsSync(folder)) continue
    const real = realpathSync(folder)
    bundled.set(real, new Set([...(bundled.get(real) ?? []), ...bundledInto(file)]))
  }
  const all = [
    ...[...bundled].map(([folder, inner]) => describe(folder, 'Built into Sinoptic', inner)),
    ...[...runTimeFolders()].map((folder) => describe(folder, 'Installed with Sinoptic', [])),
    describe(installed('electron'), 'Runs the desktop app', []),
  ]
  return [...new Map(all.map((one) => [one.purl, one])).values()].sort((a, b) =>
    a.name + a.version < b.name + b.version ? -1 : 1,
  )
}

/** Every file of assets/ but the licences. */
export function shippedData() {
  const licenceFiles = Object.values(OUTSIDE_DATA).map(({ file }) => file)
  return readdirSync(inRoot('assets'), { recursive: true })
    .filter((name) => !licenceFiles.includes(name) && statSync(inRoot('assets', name)).isFile())
    .sort()
    .map((name) => {
      const { licence, file } = OUTSIDE_DATA[name] ?? {}
      return {
        name: `assets/${name.replaceAll('\\', '/')}`,
        sha256: createHash('sha256')
          .update(readFileSync(inRoot('assets', name)))
          .digest('hex'),
        delivery: 'Data',
        licence,
        texts: file ? [read(inRoot('assets', file))] : [],
        parts: [],
      }
    })
}
