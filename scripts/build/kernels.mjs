import asc from 'assemblyscript/asc'
import { existsSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { ROOT } from './root.mjs'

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

export async function buildKernels() {
  const { error } = await asc.main([...OPTIONS, '--baseDir', ROOT], {
    readFile,
    stderr: process.stderr,
    transforms: [specialise],
  })
  if (error) throw error
}
