import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, lstatSync, mkdirSync, readFileSync, rmdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses'
import { expect, onTestFinished, vi } from 'vitest'
import { ROOT } from '../../electron/files/paths'
import { APP_FOLDER, LAUNCHER, makeDeb } from '../../scripts/debian/deb.mjs'
import { builderFlags, unpackedApp } from '../../scripts/electron-launch.mjs'
import { electronTest, sandbox, SOFTWARE_WEBGPU, virtualDisplay } from '../support/app'
import { button, startJob, valueAt } from '../support/app-page'
import { onPath } from '../support/browser.mjs'
import { ctSeries, writeDicom } from '../support/dicom-series'
import { WATER_MU, writeDiscScan } from '../support/disc-scan'
import { startInstalled } from '../support/installed-app'
import { scratchFolder } from '../support/scratch'

const [OFF, ON] = ['0', '1'].map((state) => state.charCodeAt(0))

// Packing and installing come on top of what other tests of the app do.
vi.setConfig({ testTimeout: 600_000 })

const NOBODY = 65534

function run(program: string, ...args: string[]) {
  const env = { ...process.env, NO_UPDATE_NOTIFIER: '1', PKGSYSTEM_ENABLE_FSYNC: '0' }
  const { status, stdout, stderr } = spawnSync(program, args, { cwd: ROOT, env, encoding: 'utf8' })
  expect(status, stdout + stderr).toBe(0)
  return stdout
}

function pack(runtime: string, output: string) {
  const builder = join(ROOT, 'node_modules', 'electron-builder', 'cli.js')
  run(process.execPath, builder, '--dir', ...builderFlags(runtime), `-c.directories.output=${output}`)
  return makeDeb(unpackedApp(output), 'none')
}

const isInstalled = () =>
  existsSync(APP_FOLDER) || existsSync(LAUNCHER) || spawnSync('dpkg', ['--status', 'sinoptic']).status === 0

function obstacle() {
  if (!onPath('dpkg-deb')) return 'this system has no dpkg-deb'
  if (process.getuid() !== 0) return 'only root can install a package'
  if (isInstalled()) return 'a Sinoptic is installed already, and is left alone'
}

/** Gives what removes it. The folder is made first, which fails if another run has got there since the last look. */
function install(deb: string) {
  expect(obstacle()).toBeUndefined()
  mkdirSync(dirname(APP_FOLDER), { recursive: true })
  mkdirSync(APP_FOLDER)
  let ours = true
  function remove() {
    if (ours) run('dpkg', '--purge', 'sinoptic')
    ours = false
  }
  onTestFinished(() => {
    if (!ours) return
    remove()
    // dpkg leaves the folder if it never came to install.
    if (existsSync(APP_FOLDER)) rmdirSync(APP_FOLDER)
  })
  run('dpkg', '--force-unsafe-io', '--install', deb)
  return remove
}

/** As the kernel sees a page's process: as that user, in a process namespace of its own, with its calls filtered. */
async function expectSandboxed(browser) {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send('SystemInfo.getProcessInfo')
  const { id } = processInfo.find(({ type }) => type === 'renderer')
  const status = readFileSync(`/proc/${id}/status`, 'utf8')
  expect(status).toMatch(new RegExp(`^Uid:(\\s+${NOBODY}){4}$`, 'm'))
  expect(status).toMatch(/^NSpid:\s+\d+\s+\d+/m)
  expect(status).toMatch(/^Seccomp:\s+2$/m)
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

async function installUseAndRemove(_, runtime: string) {
  const { folder, env } = sandbox()
  const remove = install(pack(runtime, join(scratchFolder(), 'release')))
  expect(await getCurrentFuseWire(join(APP_FOLDER, 'sinoptic'))).toMatchObject({
    [FuseV1Options.RunAsNode]: OFF,
    [FuseV1Options.EnableNodeOptionsEnvironmentVariable]: OFF,
    [FuseV1Options.EnableNodeCliInspectArguments]: OFF,
    [FuseV1Options.OnlyLoadAppFromAsar]: ON,
  })
  expect(existsSync(join(APP_FOLDER, 'resources', 'app.asar.unpacked', 'node_modules', 'h5wasm'))).toBe(true)
  const files = run('dpkg', '--listfiles', 'sinoptic').split('\n')
  const own = files.filter((path) => /sinoptic/i.test(path))
  expect(own).toContain('/usr/share/applications/sinoptic.desktop')

  const inputs = [compressedImages(folder), writeDiscScan(folder)]
  run('chown', '-R', `${NOBODY}:${NOBODY}`, folder)
  // Without user namespaces, as on Ubuntu 24.04 with no profile, the sandbox has only the package's setuid helper.
  const flags = [...SOFTWARE_WEBGPU, '--disable-namespace-sandbox']
  const { browser, page, stop } = await startInstalled(LAUNCHER, [...flags, ...inputs], {
    ...{ uid: NOBODY, gid: NOBODY, cwd: folder },
    // A fuse that is off makes Electron ignore its variable.
    env: { ...env, HOME: folder, ELECTRON_RUN_AS_NODE: '1', DISPLAY: await virtualDisplay() },
  })
  await expectSandboxed(browser)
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

  await stop()
  remove()
  expect(own.filter((path) => lstatSync(path, { throwIfNoEntry: false }))).toEqual([])
  expect(existsSync(join(env.SINOPTIC_HOME, 'workspace', 'jobs'))).toBe(true)
}

electronTest(
  'the .deb installs, is hardened, reconstructs for an ordinary user inside the sandbox, and is removed',
  installUseAndRemove,
  obstacle,
)
