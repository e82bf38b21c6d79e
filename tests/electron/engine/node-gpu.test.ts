import { spawnSync } from 'node:child_process'
import { buildSync } from 'esbuild'
import { expect, test } from 'vitest'
import { ROOT } from '../../../electron/files/paths'

/** Opens and closes a back end in a process of its own, with no driver chosen for it. */
function probe(allowSoftware) {
  const contents = `
    import { openNodeGpu } from './electron/engine/node-gpu'
    openNodeGpu({ allowSoftware: ${allowSoftware} }).then(async (backend) => {
      backend?.allocate(1, [2, 1, 1])
      backend?.write(1, 1, Float32Array.of(7))
      gc()
      console.log(JSON.stringify({ name: backend?.name ?? 'none', values: (await backend?.read(1, 0, 2))?.join() }))
      await backend?.close()
    })`
  const stdin = { contents, resolveDir: ROOT }
  const define = { __dirname: JSON.stringify(ROOT) }
  const [bundle] = buildSync({
    stdin,
    define,
    bundle: true,
    platform: 'node',
    external: ['webgpu'],
    write: false,
  }).outputFiles
  const env = { ...process.env, VK_ICD_FILENAMES: undefined }
  const run = spawnSync(process.execPath, ['--expose-gc'], { input: bundle.text, cwd: ROOT, env, timeout: 60_000 })
  expect(run.status, String(run.stderr)).toBe(0)
  return { ...JSON.parse(run.stdout), stderr: String(run.stderr) }
}

test('gpu: finds a driver by itself, and lets the process end', () => {
  expect(probe(true).values).toBe('0,7')
})

test('gpu: takes no software adapter unasked, and is silent about having no card', () => {
  const { name, stderr } = probe(false)
  expect(name).not.toContain('software')
  if (name === 'none') expect(stderr).toBe('')
})
