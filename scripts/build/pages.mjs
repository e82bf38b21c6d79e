import vue from '@vitejs/plugin-vue'
import { build as bundle } from 'esbuild'
import { build } from 'vite'
import { modulesIn } from './modules.mjs'
import { inRoot, ROOT } from './root.mjs'

const TARGET = 'chrome114'

export async function buildPages() {
  const modules = []
  const listing = () => ({
    name: 'list-modules',
    generateBundle(_, files) {
      for (const { moduleIds = [] } of Object.values(files)) modules.push(...moduleIds)
    },
  })
  await build({
    configFile: false,
    root: inRoot('renderer'),
    plugins: [vue({ features: { optionsAPI: false } }), listing()],
    worker: { plugins: () => [listing()] },
    logLevel: 'warn',
    build: {
      target: TARGET,
      outDir: inRoot('dist', 'pages'),
      emptyOutDir: true,
      // The content policy allows no data: addresses.
      assetsInlineLimit: 0,
      reportCompressedSize: false,
      // The pages come from this computer, and three is one piece.
      chunkSizeWarningLimit: 1000,
      rolldownOptions: { checks: { bundlerTimings: false } },
    },
  })
  return modules
}

/** The hidden GPU window, and the preloads, which in a sandbox can require nothing but Electron. */
export function buildSandboxed() {
  return bundle({
    absWorkingDir: ROOT,
    entryPoints: {
      preload: 'electron/main/preload.ts',
      'gpu/preload': 'electron/workers/gpu/preload.ts',
      'gpu/page': 'electron/workers/gpu/page.ts',
      'gpu/index': 'electron/workers/gpu/index.html',
    },
    loader: { '.html': 'copy' },
    outdir: 'dist',
    bundle: true,
    metafile: true,
    target: TARGET,
    external: ['electron'],
    logLevel: 'warning',
  }).then(modulesIn)
}
