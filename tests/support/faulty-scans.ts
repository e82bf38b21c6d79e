import { range, sum } from '../../core/base/numbers'
import { seededRandom } from '../../core/base/random'
import { projectEllipsoids, rod, type Ellipsoid } from '../../core/data/phantoms/ellipsoid'
import { poisson } from '../../core/data/phantoms/noise'
import { PET_PHANTOMS } from '../../core/data/phantoms/pet/built-in'
import { drawn, simulatePet } from '../../core/data/phantoms/pet/simulate'
import type { ResultMap } from '../../core/data/result/result'
import type { Scan } from '../../core/data/scan/scan'
import { posesOf, type Geometry } from '../../core/geometry/geometry'
import { segmentsOfSpan } from '../../core/geometry/pet/scanner'
import { relativeGap } from './arrays'

/** A CT scan whose detector blurs along its rows by a Gaussian of `sigma` columns, and has a share of spikes. */
export function spikyScan(
  shapes: Ellipsoid[],
  geometry: Geometry,
  angles: number[],
  { photons = 1e5, sigma = 0, spikes = 0 },
): Scan {
  const { columns, rows } = geometry
  const [noise, faults, reach] = [seededRandom(1), seededRandom(2), Math.ceil(3 * sigma)]
  const taps = range(2 * reach + 1).map((at) => Math.exp(-((at - reach) ** 2) / (2 * sigma ** 2 || 1)))
  const counts = posesOf(geometry, angles).map((pose) => {
    const sharp = projectEllipsoids(shapes, geometry, pose).map((integral) => photons * Math.exp(-integral))
    return sharp.map((_, at) => {
      const beside = (step: number) =>
        sharp[at + Math.min(Math.max(step, -(at % columns)), columns - 1 - (at % columns))]
      const expected = sum(taps.map((tap, k) => tap * beside(k - reach))) / sum(taps)
      return poisson(noise, expected) + (faults() < spikes ? photons * faults() : 0)
    })
  })
  const channel = {
    angles,
    electronicNoise: 0,
    openBeam: new Float32Array(rows * columns).fill(photons),
    counts: async (view: number) => counts[view].slice(),
    lineIntegrals: async (view: number) => counts[view].map((count) => Math.log(photons / Math.max(count, 0.5))),
  }
  return { name: 'spiky', geometry, channels: [channel], warnings: () => [], close() {} }
}

/** A small PET scan of a body with a hot and a cold rod, in which a share of the bins read up to 300 counts too many. */
export function spikyPet({ rings = 2, level = 0.3, spikes = 0 }) {
  const small = { rings, crystals: 96, views: 48, bins: 32, segments: segmentsOfSpan(rings, 1, rings - 1) }
  const scanner = { ...PET_PHANTOMS[0].simulation.scanner, ...small }
  const activity = [rod(4, -3, 110, level), rod(45, 20, 30, 2 * level), rod(-40, -30, 28, -level)]
  const scan = simulatePet({ name: 'spiky', scanner, activity, randoms: 0.1 })
  function read(onto: typeof scanner) {
    const faults = seededRandom(2)
    return scan.prompts!.read(onto).map((count) => count + (faults() < spikes ? Math.round(300 * faults()) : 0))
  }
  const relativeError = ({ grid, values }: ResultMap) => relativeGap(values, drawn(grid, activity).values)
  return { scan: { ...scan, prompts: { ...scan.prompts!, read } }, relativeError }
}
