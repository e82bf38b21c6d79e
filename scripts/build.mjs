// Builds dist/. Name parts to build only those: node scripts/build.mjs kernels node
import { buildKernels } from './build/kernels.mjs'
import { buildManual } from './build/manual.mjs'
import { buildNode } from './build/node.mjs'
import { buildNotices } from './build/notices/notices.mjs'
import { buildOnnx } from './build/onnx.mjs'
import { buildPages, buildSandboxed } from './build/pages.mjs'

const parts = {
  kernels: buildKernels,
  node: buildNode,
  manual: buildManual,
  onnx: buildOnnx,
  pages: buildPages,
  sandboxed: buildSandboxed,
}
const wanted = process.argv.slice(2)

// A part gives the files that it has built in, so only a whole build can write the notices.
const modules = await Promise.all((wanted.length > 0 ? wanted : Object.keys(parts)).map((name) => parts[name]()))
if (wanted.length === 0) buildNotices(modules.flatMap((files) => files ?? []))
