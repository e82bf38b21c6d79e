// Installs and builds what is missing or stale. It runs on a fresh clone, so it imports only Node's own modules.
import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, lstatSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { inRoot, ROOT } from './build/root.mjs'

const SOURCES = ['core', 'native-gpu', 'electron', 'renderer', 'assets', 'scripts', 'package.json', 'package-lock.json']
const STAMP = inRoot('dist', '.sources')

const readText = (path) => (existsSync(path) ? readFileSync(path, 'utf8') : undefined)
const readJson = (...parts) => JSON.parse(readText(inRoot(...parts)) ?? '{}')

function stop(message) {
  console.error(message)
  process.exit(1)
}

/** Its output goes to standard error, which leaves standard output to the command that follows. */
const succeeds = (command, args) => spawnSync(command, args, { cwd: ROOT, stdio: ['ignore', 2, 2] }).status === 0

function checkNode() {
  const least = readJson('package.json').engines.node.replace('>=', '')
  if (process.versions.node.localeCompare(least, 'en', { numeric: true }) < 0) {
    stop(`Sinoptic needs Node.js ${least} or newer, and this is ${process.versions.node}.`)
  }
}

function install() {
  const { dependencies, devDependencies } = readJson('package.json')
  const { packages } = readJson('package-lock.json')
  const missing = Object.keys({ ...dependencies, ...devDependencies }).filter(
    (name) => readJson('node_modules', name, 'package.json').version !== packages[`node_modules/${name}`]?.version,
  )
  if (missing.length === 0) return
  if (lstatSync(inRoot('node_modules'), { throwIfNoEntry: false })?.isSymbolicLink()) {
    stop(`node_modules is a link to a folder that lacks ${missing.join(', ')}. Install there, or remove the link.`)
  }
  console.error('Installing packages…')
  const npm = ['npm', 'ci', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error']
  const [command, ...args] = process.platform === 'win32' ? ['cmd', '/c', ...npm] : npm
  if (!succeeds(command, args)) stop('The packages could not be installed. See the messages of npm above.')
}

function describeFiles(path) {
  const entry = statSync(path, { throwIfNoEntry: false })
  if (!entry?.isDirectory()) return `${path} ${entry?.size} ${entry?.mtimeMs}\n`
  return readdirSync(path)
    .map((name) => describeFiles(`${path}/${name}`))
    .join('')
}

function build() {
  const files = SOURCES.map((name) => describeFiles(inRoot(name))).join('')
  const fingerprint = createHash('sha256').update(files).digest('hex')
  if (readText(STAMP) === fingerprint) return
  console.error('Building…')
  if (!succeeds(process.execPath, [inRoot('scripts', 'build.mjs')])) stop('The build failed. See the messages above.')
  writeFileSync(STAMP, fingerprint)
}

checkNode()
install()
build()
