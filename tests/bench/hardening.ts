import { range } from '../../core/base/numbers'
import { builtInSimulation } from '../../core/data/phantoms/built-in'
import { simulateScan } from '../../core/data/phantoms/simulate'
import type { Scan } from '../../core/data/scan/scan'
import type { Device } from '../../core/device/device'
import { reconstruct } from '../../core/engine/reconstruct'
import { onCpu, printTable } from './measure'

const BOWTIE = { material: 'Al', profile: range(21).map((i) => [1.3 * (i - 10), 0.25 * (i - 10) ** 2] as const) }

/** From the end of the first iteration to the end of the last, so that set-up is left out. */
async function secondsForAnIteration(device: Device, scan: Scan, method: string) {
  const ends: number[] = []
  for await (const { cost } of reconstruct(scan, { method }, device))
    if (cost.length > ends.length) ends.push(performance.now())
  return (ends.at(-1)! - ends[0]) / (ends.length - 1) / 1000
}

export const hardening = () => onCpu(compare)

async function compare(device: Device) {
  const rows = [['Simulated scan', 'osc-tv', 'osc-tv-poly', 'Ratio']]
  for (const [name, bowtie] of [['head'], ['water-bone'], ['water-bone', BOWTIE], ['aluminium']] as const) {
    const simulation = builtInSimulation(name)
    const scan = simulateScan({
      ...simulation,
      channels: simulation.channels.map((channel) => ({ ...channel, beam: { ...channel.beam, bowtie } })),
    })
    const [plain, poly] = [
      await secondsForAnIteration(device, scan, 'osc-tv'),
      await secondsForAnIteration(device, scan, 'osc-tv-poly'),
    ]
    rows.push([
      `${name}${bowtie ? ', with a bowtie' : ''}`,
      plain.toFixed(3),
      poly.toFixed(3),
      (poly / plain).toFixed(2),
    ])
  }
  printTable(`Seconds for an iteration on ${device.backend.name}`, rows)
}
