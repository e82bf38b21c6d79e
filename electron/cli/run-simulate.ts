import { statSync } from 'node:fs'
import { basename, join } from 'node:path'
import { UsageError } from '../../core/base/errors'
import { builtInSimulation } from '../../core/data/phantoms/built-in'
import { MAX_VIEWS, simulateScan, withViews, type Simulation } from '../../core/data/phantoms/simulate'
import { simulationFrom } from '../../core/formats/phantom-file'
import { beamWarnings } from '../../core/physics/beam-spectrum'
import { phantomIn } from '../engine/phantom-input'
import { writeSimulatedScan } from '../engine/write-simulated-scan'
import { readJson } from '../files/text-files'
import { chosenBeam } from './chosen-beam'
import type { SimulateOptions } from './simulate'
import { simulatedPet } from './simulate-pet'
import { warn } from './warn'

function simulationOf(phantom: string): Simulation {
  const isFile = /\.json$/i.test(phantom) || statSync(phantom, { throwIfNoEntry: false })?.isFile()
  return isFile
    ? simulationFrom(readJson(phantom), basename(phantom))
    : builtInSimulation(phantomIn(phantom) ?? phantom)
}

const distinctBeams = (channels: Simulation['channels']): number =>
  new Set(channels.map(({ beam }) => JSON.stringify(beam))).size

export async function runSimulate(phantom: string, options: SimulateOptions): Promise<void> {
  if (await simulatedPet(phantomIn(phantom) ?? phantom, options)) return
  const { out, views, seed, noise } = options
  if (views !== undefined && (views < 1 || views > MAX_VIEWS)) {
    throw new UsageError(`--views must lie from 1 to ${MAX_VIEWS}.`)
  }
  const given = simulationOf(phantom)
  const channels = given.channels.map(({ beam, photons, electronicNoise }) => ({
    beam: { ...chosenBeam(options, beam), waterCurve: undefined },
    photons: options.photons ?? photons,
    electronicNoise: options.electronicNoise ?? electronicNoise,
  }))
  if (distinctBeams(channels) < distinctBeams(given.channels)) {
    throw new UsageError(`These options would give channels of ${phantom} the same beam. Set each in a phantom file.`)
  }
  await writeSimulatedScan(simulateScan({ ...(views ? withViews(given, views) : given), channels, seed, noise }), out)
  warn(new Set(channels.flatMap(({ beam }) => beamWarnings(beam))))
  console.log(join(out, 'scan.json'))
}
