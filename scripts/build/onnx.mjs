import { build } from 'esbuild'
import { copyFileSync, linkSync, mkdirSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { inRoot, ROOT } from './root.mjs'

const PACKAGE = inRoot('node_modules', 'onnxruntime-node')
const TARGET = inRoot('dist', 'onnxruntime')

function place(from, to) {
  try {
    linkSync(from, to)
  } catch {
    copyFileSync(from, to)
  }
}

/**
 * ONNX Runtime for this system, laid out as in its package. As a run-time dependency, it would download CUDA libraries
 * whenever Sinoptic is installed, and fail the installation where it cannot.
 */
export async function buildOnnx() {
  rmSync(TARGET, { recursive: true, force: true })
  await build({
    ...{ absWorkingDir: ROOT, entryPoints: ['onnxruntime-node'], outfile: join(TARGET, 'lib', 'index.cjs') },
    ...{ bundle: true, platform: 'node', target: 'node18', external: ['*.node'], logLevel: 'warning' },
  })
  const ours = (path) => path.split(/[\\/]/).slice(1, -1).join() === [process.platform, process.arch].join()
  const libraries = readdirSync(join(PACKAGE, 'bin'), { recursive: true }).filter(ours)
  for (const path of libraries.filter((path) => !/cuda|tensorrt/i.test(path))) {
    mkdirSync(join(TARGET, 'bin', path, '..'), { recursive: true })
    place(join(PACKAGE, 'bin', path), join(TARGET, 'bin', path))
  }
}
