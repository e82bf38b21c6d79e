import { statSync } from 'node:fs'
import { basename, join } from 'node:path'
import { UsageError } from '../../core/errors'
import { builtInPet } from '../../core/pet/phantoms/built-in'
import { builtInSimulation } from '../../core/phantoms/built-in'
import { simulationFrom } from '../../core/phantoms/phantom-file'
import { MOST_VIEWS, simulateScan, withViews, type Simulation } from '../../core/phantoms/simulate'
import { beamWarnings } from '../../core/physics/beam-spectrum'
import { readJson } from '../engine/text-files'
import { writeSimulatedScan } from '../engine/write-simulated-scan'
import { chosenBeam } from './chosen-beam'
import type { SimulateOptions } from './simulate'
import { writeSimulatedPet } from './simulate-pet'

async function simulationOf(phantom: string): Promise<Simulation> {
  const isFile = /\.json$/i.test(phantom) || statSync(phantom, { throwIfNoEntry: false })?.isFile()
  return isFile
    ? simulationFrom(await readJson(phantom), basename(phantom))
    : builtInSimulation(phantom.replace(/^phantom:/i, ''))
}

const distinctBeams = (channels: Simulation['channels']): number =>
  new Set(channels.map(({ beam }) => JSON.stringify(beam))).size

export async function runSimulate(phantom: string, options: SimulateOptions): Promise<void> {
  const pet = builtInPet(phantom.replace(/^phantom:/i, ''))
  if (pet) return writeSimulatedPet(pet, options)
  const { out, views, seed, noise } = options
  if (views !== undefined && (views < 1 || views > MOST_VIEWS)) {
    throw new UsageError(`--views must lie from 1 to ${MOST_VIEWS}.`)
  }
  const given = await simulationOf(phantom)
  const channels = await Promise.all(
    given.channels.map(async ({ beam, photons, electronicNoise }) => ({
      beam: await chosenBeam(options, beam),
      photons: options.photons ?? photons,
      electronicNoise: options.electronicNoise ?? electronicNoise,
    })),
  )
  if (distinctBeams(channels) < distinctBeams(given.channels)) {
    throw new UsageError(`These options would give channels of ${phantom} the same beam. Set each in a phantom file.`)
  }
  await writeSimulatedScan(simulateScan({ ...(views ? withViews(given, views) : given), channels, seed, noise }), out)
  for (const warning of new Set(channels.flatMap(({ beam }) => beamWarnings(beam))))
    console.error(`Warning: ${warning}`)
  console.log(join(out, 'scan.json'))
}
