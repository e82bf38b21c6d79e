import { spawnSync } from 'node:child_process'
import { cpSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { built, ROOT } from '../../../electron/files/paths'
import { scratchFolder } from '../../support/scratch'

/** With a home of its own, no key store, and none of the variables that tell a library that it is under test. */
function doctor(root: string, home: string, ...args: string[]) {
  const env = { HOME: home, DBUS_SESSION_BUS_ADDRESS: `unix:path=${join(home, 'no-bus')}`, SINOPTIC_THREADS: '1' }
  const command = [join(root, 'dist', 'sinoptic.cjs'), 'doctor', ...args]
  return spawnSync(process.execPath, command, { cwd: home, env, encoding: 'utf8' })
}

test('it checks and times the CPU, and ONNX Runtime leaves no identifier for its telemetry', () => {
  const home = scratchFolder()
  const { status, stdout } = doctor(ROOT, home, '--device', 'cpu', '--json')
  const { device, checks, speed, passed } = JSON.parse(stdout)
  expect([status, passed, device.kind]).toEqual([0, true, 'cpu'])
  expect(checks.map(({ outcome }) => outcome)).toEqual(['passed', 'passed', 'passed', 'limited'])
  expect(speed[0].forward).toBeGreaterThan(0)
  expect(stdout).not.toContain(home)
  expect(readdirSync(home)).toEqual([])
})

test('each library that does not load says why, and the report names no folder', () => {
  const root = join(scratchFolder(), 'Doe John', 'app')
  for (const name of ['sinoptic.cjs', 'cli.js', 'kernels.wasm', 'simd-thread.cjs', 'onnxruntime/lib'])
    cpSync(built(name), join(root, 'dist', name), { recursive: true })
  for (const name of ['package.json', 'assets/denoiser.onnx']) cpSync(join(ROOT, name), join(root, name))
  const dawn = join(root, 'node_modules', 'webgpu')
  mkdirSync(dawn, { recursive: true })
  writeFileSync(join(dawn, 'index.js'), "require('./dawn.node')")
  writeFileSync(join(dawn, 'dawn.node'), 'not a library'.repeat(99))

  const { status, stdout } = doctor(root, join(root, '..'), '--device', 'gpu')
  expect(status).toBe(1)
  expect(stdout).toMatch(/Failed +The chosen device.*Dawn.*damaged.*<Sinoptic>.node_modules.webgpu.dawn\.node/)
  expect(stdout).toMatch(/ONNX Runtime did not load, because this installation has no copy/)
  expect(stdout).toMatch(/key store's library did not load, because this installation has no copy/)
  expect(stdout).not.toMatch(/Doe|John/)
})
