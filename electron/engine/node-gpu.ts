import { existsSync, readdirSync } from 'node:fs'
import { constants } from 'node:os'
import { dirname, join } from 'node:path'
import { openWebGpu, type GpuBackend, type WebGpuOptions } from '../../native-gpu/webgpu/backend'
import { ROOT } from '../files/paths'

const BROWSER_FOLDERS = [
  '/usr/lib/chromium',
  '/usr/lib/chromium-browser',
  '/usr/lib64/chromium-browser',
  '/opt/google/chrome',
]

const RTLD_NODELETE = 0x1000

/** Dawn crashes if its GPU object is collected before its devices are, so each is kept for the life of the process. */
const instances = new Map<string | undefined, GPU>()

/** Linux shows every card as a device file. Without one, Dawn would only print its drivers' complaints. */
function mayHaveCard(): boolean {
  if (process.platform !== 'linux' || existsSync('/dev/nvidiactl') || existsSync('/dev/dxg')) return true
  return existsSync('/dev/dri') && readdirSync('/dev/dri').some((name) => name.startsWith('renderD'))
}

/** Chromium's software Vulkan driver, from the Electron that runs us, a browser, or the Electron of a checkout. */
function findSwiftShader(): string | undefined {
  return [dirname(process.execPath), ...BROWSER_FOLDERS, join(ROOT, 'node_modules/electron/dist')]
    .map((folder) => join(folder, 'vk_swiftshader_icd.json'))
    .find((path) => existsSync(path))
}

/** Dawn needs a Vulkan loader, which many servers lack. Chromium keeps one beside its driver, so load that first. */
function preloadLoaderBeside(driver: string): void {
  const loader = join(dirname(driver), 'libvulkan.so.1')
  if (process.platform !== 'linux' || !existsSync(loader)) return
  try {
    process.dlopen({ exports: {} }, loader, constants.dlopen.RTLD_LAZY | RTLD_NODELETE)
  } catch {
    // Node objects that it is no add-on, but the library stays loaded.
  }
}

const NEVER_SIGNALLED = new Int32Array(new SharedArrayBuffer(4))

/** Dawn polls on every turn of the event loop, which takes a whole core. A long wait gets a short nap in each turn. */
async function napDuring<T>(work: Promise<T>): Promise<T> {
  const start = performance.now()
  let turn = setImmediate(function nap() {
    Atomics.wait(NEVER_SIGNALLED, 0, 0, Math.min((performance.now() - start) / 10, 1))
    turn = setImmediate(nap)
  })
  try {
    return await work
  } finally {
    clearImmediate(turn)
  }
}

async function openDawn(options: WebGpuOptions): Promise<GpuBackend | undefined> {
  // The binary may be missing for this platform, or need a newer system: that is the same as having no adapter.
  const dawn = await import('webgpu').catch(() => undefined)
  if (!dawn) return undefined
  const drivers = process.env.VK_ICD_FILENAMES
  if (!instances.has(drivers)) {
    if (drivers) preloadLoaderBeside(drivers)
    // Kernels fill their workgroup memory before they read it, and SwiftShader takes seconds to compile its clearing.
    instances.set(drivers, dawn.create(['enable-dawn-features=disable_workgroup_init']))
  }
  return openWebGpu(instances.get(drivers)!, { waitFor: napDuring, ...options })
}

/** WebGPU without a browser. Undefined if there is no suitable adapter. */
export async function openNodeGpu(options: WebGpuOptions): Promise<GpuBackend | undefined> {
  const card = mayHaveCard()
  if (!options.allowSoftware) return card ? openDawn(options) : undefined
  const swiftShader = process.env.VK_ICD_FILENAMES ? undefined : findSwiftShader()
  const backend = card || !swiftShader ? await openDawn(options) : undefined
  if (backend || !swiftShader) return backend
  process.env.VK_ICD_FILENAMES = swiftShader
  return openDawn(options)
}
