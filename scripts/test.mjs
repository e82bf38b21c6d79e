// Runs every test. As root on Debian it first installs the tools that some of them check against; where those are
// missing it says so, and runs the rest.
import './ready.mjs'
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { inRoot, ROOT } from './build/root.mjs'

const TOOLS = /python3|dciodvfy|dcmconv|gdcmconv|storescp|Orthanc|plastimatch|openssl/

/** Whether a test, or a file of tests/ that it imports, runs one of them. */
function needsTools(path, seen = new Set()) {
  if (seen.has(path) || !path.startsWith(inRoot('tests')) || !existsSync(path)) return false
  const text = readFileSync(path, 'utf8')
  const imports = [...text.matchAll(/from '(\.[^']+)'/g)].map(([, name]) => join(dirname(path), `${name}.ts`))
  return TOOLS.test(text) || imports.some((other) => needsTools(other, seen.add(path)))
}

const installer = [inRoot('.ci', 'install-packages'), ...(process.getuid?.() === 0 ? [] : ['--check'])]
const filters = []
if (spawnSync('bash', installer, { stdio: ['ignore', 2, 2] }).status !== 0) {
  const tests = readdirSync(inRoot('tests'), { recursive: true }).filter((name) => name.endsWith('.test.ts'))
  const skipped = tests.map((name) => inRoot('tests', name)).filter((path) => needsTools(path))
  console.warn(
    `Skipping ${skipped.length} of ${tests.length} test files, and the WebGPU tests: some of .ci/packages is missing.`,
  )
  console.warn('On Debian, "sudo .ci/install-packages" installs it.')
  filters.push(
    '-t',
    '^(?!.*\\bgpu\\b)',
    ...skipped.flatMap((path) => ['--exclude', relative(ROOT, path).replaceAll('\\', '/')]),
  )
}

const vitest = [inRoot('node_modules', 'vitest', 'vitest.mjs'), 'run', ...filters, ...process.argv.slice(2)]
process.exitCode = spawnSync(process.execPath, vitest, { cwd: ROOT, stdio: 'inherit' }).status ?? 1
