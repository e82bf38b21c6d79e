import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { inRoot, ROOT } from './root.mjs'

const OPTIONS = [
  'native-gpu/simd/kernels/index.ts --outFile dist/kernels.wasm -O3 --noAssert --runtime stub --use abort=',
  '--enable simd,threads --importMemory --sharedMemory --initialMemory 1 --maximumMemory 65536',
].flatMap((line) => line.split(' '))

/** TypeScript's tools reject a decorator on a function, so the sources carry `@inline` as a comment. */
function readFile(name, folder) {
  const path = resolve(folder, name)
  return existsSync(path) ? readFileSync(path, 'utf8').replaceAll(/^\/\/ @inline\r?$/gm, '@inline') : null
}

/** Inlined copies must be specialised to their constant arguments first, or the optimiser merges them back into one. */
const specialise = {
  afterCompile: (module) =>
    module.runPasses(['ssa-nomerge', 'precompute-propagate', 'optimize-instructions', 'vacuum']),
}

/** Of all that decides the kernels: their sources, this script and the compiler. */
function fingerprint() {
  const folder = inRoot('native-gpu', 'simd', 'kernels')
  const sources = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ts'))
  const tools = [inRoot('scripts', 'build', 'kernels.mjs'), inRoot('node_modules', 'assemblyscript', 'package.json')]
  const paths = [...sources.sort().map((name) => resolve(folder, name)), ...tools]
  return paths.reduce((hash, path) => hash.update(readFileSync(path)), createHash('sha256')).digest('hex')
}

/** The compiler's own library is built into them. */
const MODULES = ['node_modules/assemblyscript/std']

/** They take longer than all else to build, and seldom change. */
export async function buildKernels() {
  const [stamp, current] = [inRoot('dist', '.kernels'), fingerprint()]
  if (existsSync(inRoot('dist', 'kernels.wasm')) && readFile(stamp, ROOT) === current) return MODULES
  const { default: asc } = await import('assemblyscript/asc')
  const { error } = await asc.main([...OPTIONS, '--baseDir', ROOT], {
    readFile,
    stderr: process.stderr,
    transforms: [specialise],
  })
  if (error) throw error
  writeFileSync(stamp, current)
  return MODULES
}
