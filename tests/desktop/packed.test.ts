import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses'
import { chromium } from 'playwright-core'
import { expect, onTestFinished } from 'vitest'
import { ROOT } from '../../electron/files/paths'
import { builderFlags } from '../../scripts/electron-launch.mjs'
import { electronTest, PATIENCE, sandbox, SOFTWARE_WEBGPU, virtualDisplay } from '../support/app'
import { button, startJob, valueAt } from '../support/app-page'
import { OFFLINE_FLAGS } from '../support/browser.mjs'
import { ctSeries, writeDicom } from '../support/dicom-series'
import { WATER_MU, writeDiscScan } from '../support/disc-scan'

const [OFF, ON] = ['0', '1'].map((state) => state.charCodeAt(0))

function pack(runtime: string, output: string) {
  const flags = [...builderFlags(runtime), `-c.directories.output=${output}`]
  const builder = join(ROOT, 'node_modules', 'electron-builder', 'cli.js')
  const env = { ...process.env, NO_UPDATE_NOTIFIER: '1' }
  const { status, stdout, stderr } = spawnSync(process.execPath, [builder, '--dir', ...flags], {
    cwd: ROOT,
    env,
    encoding: 'utf8',
  })
  expect(status, stdout + stderr).toBe(0)
  return join(
    output,
    readdirSync(output).find((name) => name.endsWith('-unpacked')),
  )
}

/** A slice of 40 HU in lossy JPEG and one in JPEG 2000, whose decoders each need a file of their own. */
function compressedImages(folder: string) {
  const encoders = { Lossy: ['dcmcjpeg', '+ee'], Wavelets: ['gdcmconv', '--j2k'] }
  for (const [i, [name, [program, option]]] of Object.entries(encoders).entries()) {
    const changes = { SeriesDescription: name, SeriesInstanceUID: `1.2.9.${i}`, RescaleSlope: 1, RescaleIntercept: 0 }
    const [slice] = ctSeries(join(folder, 'plain'), [0], changes)
    writeDicom([{ ...slice, pixels: slice.pixels.fill(40) }])
    mkdirSync(join(folder, 'images'), { recursive: true })
    execFileSync(program, [option, slice.path, join(folder, 'images', name)])
  }
  return join(folder, 'images')
}

/** Its fuses leave no way into the main process, so only its page is driven. */
async function start(executable: string, inputs: string[], env) {
  const flags = [
    ...OFFLINE_FLAGS,
    ...SOFTWARE_WEBGPU,
    '--remote-debugging-port=0',
    ...(process.getuid() === 0 ? ['--no-sandbox'] : []),
  ]
  // A fuse that is off makes Electron ignore the variable.
  const app = spawn(executable, [...flags, ...inputs], {
    detached: true,
    env: { ...env, ELECTRON_RUN_AS_NODE: '1', DISPLAY: await virtualDisplay() },
  })
  const exited = once(app, 'exit')
  onTestFinished(async () => {
    if (app.exitCode === null) process.kill(-app.pid, 'SIGKILL')
    await exited
  })
  let said = ''
  app.stderr.on('data', (text) => (said += text))
  const address = () => `http://${said.match(/DevTools listening on ws:\/\/([^/]+)\//)[1]}`
  await expect
    .poll(async () => (await (await fetch(`${address()}/json/list`)).json()).map(({ title }) => title), PATIENCE)
    .toContain('Sinoptic')
  const [page] = (await chromium.connectOverCDP(address(), { noDefaults: true })).contexts()[0].pages()
  page.setDefaultTimeout(PATIENCE.timeout)
  return page
}

electronTest('the packed Linux app is hardened, and reconstructs on both kinds of worker', async (_, runtime) => {
  const { folder, env } = sandbox()
  const packed = pack(runtime, join(folder, 'release'))
  expect(await getCurrentFuseWire(join(packed, 'sinoptic'))).toMatchObject({
    [FuseV1Options.RunAsNode]: OFF,
    [FuseV1Options.EnableNodeOptionsEnvironmentVariable]: OFF,
    [FuseV1Options.EnableNodeCliInspectArguments]: OFF,
    [FuseV1Options.OnlyLoadAppFromAsar]: ON,
  })
  expect(existsSync(join(packed, 'resources', 'app.asar.unpacked', 'node_modules', 'h5wasm'))).toBe(true)

  const page = await start(join(packed, 'sinoptic'), [compressedImages(folder), writeDiscScan(folder)], env)
  for (const [device, fields] of [
    ['cpu', { 'Learned denoising': 'yes' }],
    ['gpu', { 'Learned denoising': 'no' }],
  ] as const) {
    await startJob(page, 'fbp', { Device: device, 'Water’s attenuation': `${WATER_MU}`, ...fields })
    await page.getByText('How it was made').click()
    await page.locator('aside').getByText(device.toUpperCase(), { exact: true }).waitFor()
    const said = await page.locator('aside').innerText()
    expect(said.includes('Denoised by a neural network')).toBe(fields['Learned denoising'] === 'yes')
    expect(Math.abs((await valueAt(page, 0, 0.2)).value)).toBeLessThan(30)
    await button(page, 'Back to set-up').click()
  }
  for (const name of [/Lossy/, /Wavelets/]) {
    await page.getByRole('navigation').getByRole('button', { name }).first().click()
    await page.locator('[data-view]').getByText(name).first().waitFor()
    await button(page, 'Export…').waitFor()
    expect(Math.abs((await valueAt(page, 0, 0)).value - 40)).toBeLessThan(2)
  }
})
