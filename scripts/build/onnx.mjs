import { build } from 'esbuild'
import { copyFileSync, linkSync, mkdirSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { modulesIn } from './modules.mjs'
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
export async function buildOnnx({ platform, arch } = process, target = TARGET) {
  rmSync(target, { recursive: true, force: true })
  const built = await build({
    ...{ absWorkingDir: ROOT, entryPoints: ['onnxruntime-node'], outfile: join(target, 'lib', 'index.cjs') },
    ...{ bundle: true, metafile: true, platform: 'node', target: 'node18', external: ['*.node'], logLevel: 'warning' },
  })
  const ours = (path) => path.split(/[\\/]/).slice(1, -1).join() === `${platform},${arch}`
  const libraries = readdirSync(join(PACKAGE, 'bin'), { recursive: true }).filter(ours)
  if (!libraries.some((path) => path.endsWith('.node'))) {
    console.warn(
      `Warning: ONNX Runtime has no library for ${platform} on ${arch}, so learned denoising will not work in this build.`,
    )
  }
  for (const path of libraries.filter((path) => !/cuda|tensorrt/i.test(path))) {
    mkdirSync(join(target, 'bin', path, '..'), { recursive: true })
    place(join(PACKAGE, 'bin', path), join(target, 'bin', path))
  }
  return modulesIn(built)
}
