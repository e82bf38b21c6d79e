import { existsSync } from 'node:fs'
import { describe, onTestFinished } from 'vitest'
import type { Backend } from '../../core/device/backend'
import { Device } from '../../core/device/device'
import { openBackend } from '../../electron/engine/open-backend'

const SWIFTSHADER = '/usr/lib/chromium/vk_swiftshader_icd.json'
if (existsSync(SWIFTSHADER)) process.env.VK_ICD_FILENAMES ??= SWIFTSHADER

type Kind = Backend['kind']

export function closedAfterTest(backend: Backend) {
  onTestFinished(() => backend.close())
  return new Device(backend)
}

/** A device that is closed when the test ends. */
export const openDevice = async (kind: Kind) => closedAfterTest(await openBackend(kind))

/** Declares the same tests for both devices. `vitest run -t '^cpu'` selects one. */
export function onEachDevice(declare: (open: () => Promise<Device>, kind: Kind) => void) {
  for (const kind of ['cpu', 'gpu'] as const) describe(kind, () => declare(() => openDevice(kind), kind))
}
