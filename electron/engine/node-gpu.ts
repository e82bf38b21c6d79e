import { accessSync, constants as files, existsSync, readdirSync } from 'node:fs'
import { constants } from 'node:os'
import { dirname, join } from 'node:path'
import { InputError } from '../../core/base/errors'
import { openWebGpu, type GpuBackend, type WebGpuOptions } from '../../native-gpu/webgpu/backend'
import { whyNotLoaded } from '../files/native-library'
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

/** Linux shows every card as a device file. */
function cardFiles(): string[] {
  const rendering = existsSync('/dev/dri') ? readdirSync('/dev/dri').filter((name) => name.startsWith('renderD')) : []
  return [...['/dev/nvidiactl', '/dev/dxg'].filter(existsSync), ...rendering.map((name) => `/dev/dri/${name}`)]
}

/** Without one, Dawn would only print its drivers' complaints. */
const mayHaveCard = () => process.platform !== 'linux' || cardFiles().length > 0

/** For when WebGPU has offered no card. */
export function whyNoCardOnLinux(cards = cardFiles()): string {
  if (cards.length === 0) return 'Linux shows no graphics card on this computer. If it has one, install its driver.'
  try {
    for (const card of cards) accessSync(card, files.R_OK | files.W_OK)
  } catch {
    return 'This computer has a graphics card that you may not use. Ask your administrator to add you to the groups "render" and "video".'
  }
  return "This computer has a graphics card, but WebGPU cannot use it. Install or update its Vulkan driver: NVIDIA's own, or on Debian and Ubuntu mesa-vulkan-drivers, with libvulkan1."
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

export const loadDawn = () =>
  import('webgpu').catch((error: unknown) => {
    throw new InputError(whyNotLoaded('Dawn, the library that reaches the graphics card,', error))
  })

async function openDawn(options: WebGpuOptions): Promise<GpuBackend | undefined> {
  const dawn = await loadDawn()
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
