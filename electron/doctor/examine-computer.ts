import { availableParallelism, cpus, release, totalmem } from 'node:os'
import { setTimeout } from 'node:timers/promises'
import { messageOf } from '../../core/base/errors'
import { rounded } from '../../core/base/numbers'
import type { DeviceChoice } from '../../core/data/job'
import type { GpuBackend, GpuOpener } from '../../native-gpu/webgpu/backend'
import { version } from '../../package.json'
import { forgetVerdict } from '../engine/known-adapters'
import { loadDawn, openNodeGpu } from '../engine/node-gpu'
import { openOnnxModel } from '../engine/onnx-model'
import { openBackend, type OpenedBackend } from '../engine/open-backend'
import { systemName } from '../files/native-library'
import { keyStoreFault, SYSTEM_KEY_STORE } from '../pacs/key-store'
import { CRASHED_GRAPHICS, type Check, type ComputerReport, type Graphics, type Speed } from '../shared/computer'
import { reconstructKnownPhantom } from './known-phantom'
import { whyNoCard } from './no-card'
import { measureSpeed } from './speed'
import { withoutPaths } from './without-paths'

const KEY_STORE_PATIENCE_MS = 15_000

function systemNow(): ComputerReport['system'] {
  const { electron, chrome, node } = process.versions
  return {
    os: `${systemName(process.platform)} ${release()}, ${process.arch}`,
    processor: cpus()[0]?.model.trim() || 'Unknown',
    threads: availableParallelism(),
    memoryGiB: rounded(totalmem() / 2 ** 30, 3),
    runtime: electron ? `Electron ${electron}, Chromium ${chrome}` : `Node.js ${node}`,
  }
}

/** `work` gives what it found. If it throws, the outcome is `otherwise`. */
async function checked(name: string, otherwise: Check['outcome'], work: () => Promise<string | Omit<Check, 'name'>>) {
  const found = await work().catch((error) => ({ outcome: otherwise, detail: messageOf(error) }))
  const { outcome, detail } = typeof found === 'string' ? ({ outcome: 'passed', detail: found } as const) : found
  return { name, outcome, detail: withoutPaths(detail) }
}

async function tryDenoiser(): Promise<string> {
  using _model = await openOnnxModel(undefined, 1)
  return 'ONNX Runtime loads, and runs the model.'
}

/** It asks for an entry that does not exist, so no secret is read. */
async function tryKeyStore(): Promise<string> {
  const late = setTimeout(KEY_STORE_PATIENCE_MS, new Error('nothing, in time.'), { ref: false })
  await Promise.race([SYSTEM_KEY_STORE.get('self-check'), late.then((error) => Promise.reject(error))]).catch((error) =>
    Promise.reject(new Error(keyStoreFault(error))),
  )
  return "The system's key store answers."
}

function whyThisDevice(
  asked: DeviceChoice,
  { kind, warnings = [], refusal }: OpenedBackend,
  card?: GpuBackend,
  graphics?: Graphics,
) {
  if (asked === 'cpu') return 'The CPU is the chosen device, so no graphics card was looked for.'
  if (kind === 'cpu') return refusal ?? whyNoCard(graphics)
  const reason = card?.adapter.software
    ? 'The GPU is the chosen device, and there is only an adapter that imitates a card. The CPU is far faster.'
    : graphics?.mode === 'usual'
      ? CRASHED_GRAPHICS.usual
      : 'It is the card that the system offers for high performance.'
  return [reason, ...warnings].join(' ')
}

/**
 * Opens the device as a job would, with its card checked anew, and tries it and each native library.
 * Without `openGpu`, the card is reached through Dawn.
 */
export async function examineComputer(
  asked: DeviceChoice,
  graphics?: Graphics,
  openGpu?: GpuOpener,
): Promise<ComputerReport> {
  let card: GpuBackend | undefined
  let reached = false
  const checks: Check[] = []
  const backend = await openBackend(asked, async (options) => {
    card = await (openGpu ?? openNodeGpu)(options)
    reached = true
    if (card) forgetVerdict(card)
    return card
  }).catch(async (error) => {
    checks.push({ name: 'The chosen device', outcome: 'failed', detail: withoutPaths(messageOf(error)) })
    return openBackend('cpu')
  })
  const why =
    asked === 'gpu' && !card
      ? `Choose another device.${reached ? ` ${whyNoCard(graphics)}` : ''}`
      : whyThisDevice(asked, backend, card, graphics)

  // A card that was checked has its list of warnings, even an empty one.
  if (card && backend.warnings) {
    const [outcome, detail] = backend.refusal
      ? (['failed', 'The card did not pass, so it is not used.'] as const)
      : (['passed', 'Every kind of kernel agrees with the CPU to 0.1%.'] as const)
    checks.push({ name: 'The card against the CPU', outcome, detail })
  }
  const speed: Speed[] = []
  for (const one of backend.kind === 'gpu' ? [backend, await openBackend('cpu')] : [backend]) {
    const name = `Reconstruction on the ${one.kind === 'gpu' ? 'card' : 'CPU'}`
    const check = await checked(name, 'failed', async () => {
      const found = await reconstructKnownPhantom(one)
      speed.push(await measureSpeed(one))
      return found
    })
    checks.push(check)
    await one.close().catch(() => undefined)
  }
  if (!openGpu) checks.push(await checked('WebGPU library', 'limited', () => loadDawn().then(() => 'Dawn loads.')))
  checks.push(await checked('Learned denoising', 'limited', tryDenoiser))
  checks.push(await checked('Saved passwords', 'limited', tryKeyStore))

  return {
    format: 'sinoptic-computer/1',
    version,
    system: systemNow(),
    graphics,
    device: { asked, kind: backend.kind, name: backend.name, why: withoutPaths(why), adapter: card?.adapter.identity },
    checks,
    speed,
    passed: checks.every(({ outcome }) => outcome !== 'failed'),
  }
}
