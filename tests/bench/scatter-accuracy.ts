import { rounded, sum } from '../../core/base/numbers'
import { seededRandom } from '../../core/base/random'
import { lineSums } from '../../core/corrections/pet/lines'
import { binFinder } from '../../core/data/pet/crystal-bins'
import { WATER } from '../../core/data/pet/map-values'
import { CHEST } from '../../core/data/phantoms/pet/chest'
import { trackPairs } from '../../core/data/phantoms/pet/photon-pairs'
import { drawn, integralsThrough } from '../../core/data/phantoms/pet/simulate'
import { finished } from '../../core/data/progress'
import { takeNotes } from '../../core/engine/notes'
import { withScatter } from '../../core/engine/pet/scatter'
import { binOffset, planeEnds, segmentsOfSpan } from '../../core/geometry/pet/scanner'
import { ENERGIES } from '../support/pet-tracking'
import { onCpu, percent, printTable } from './measure'

function water(width: number, depth: number) {
  const shape = (value) => [{ centre: [0, 0, 0], radii: [width / 2, depth / 2, 1e4], value }]
  return { activity: shape(1), attenuation: shape(WATER), halfLength: 150 }
}

const LARGE = { radius: 400, ringSpacing: 26, bins: 72 }

const BODIES = [
  ['Water, 220 mm', water(220, 220), { radius: 300, ringSpacing: 20, bins: 64 }, ENERGIES, 2.5e6],
  ['The chest of pet-ct', CHEST, { radius: 320, ringSpacing: 20, bins: 48 }, ENERGIES, 4e6],
  ['Water, 400 x 280 mm', water(400, 280), LARGE, ENERGIES, 6e6],
  [
    'Water, 300 x 220 mm, from 350 keV',
    water(300, 220),
    LARGE,
    { energyWindow: [350, 650], energyResolution: 0.2 },
    3e6,
  ],
] as const

/** Tracked scatter, over exact trues of the tracked number. */
function trackedScan(patient, scanner, energies, decays: number) {
  const { trues, scattered } = trackPairs(patient, { scanner, ...energies }, decays, seededRandom(1))
  const [paths, ends, find] = [
    integralsThrough(scanner, patient.attenuation),
    planeEnds(scanner),
    binFinder(scanner, scanner),
  ]
  const scatter = new Float32Array(paths.length)
  for (const [ring1, crystal1, ring2, crystal2] of scattered) {
    const bin = find(ring1, crystal1, ring2, crystal2, 0) >> 1
    if (bin >= 0) scatter[bin]++
  }
  const efficiency = paths.map((_, at) => {
    const across = 4 * (scanner.radius ** 2 - binOffset(scanner, Math.floor(at / ends.length) % scanner.bins) ** 2)
    const [first, second] = ends[at % ends.length]
    return (across / (across + (first - second) ** 2)) ** 2
  })
  const shape = integralsThrough(scanner, patient.activity).map(
    (value, at) => value * Math.exp(-paths[at]) * efficiency[at],
  )
  const level = trues / sum(shape)
  const counts = shape.map((value, at) => level * value + scatter[at])
  const lines = { counts: lineSums(scanner, counts), background: [] }
  return { measured: { counts, efficiency, lines, added: 0 }, scatter, paths }
}

export const scatterAccuracy = () =>
  onCpu(async (device) => {
    const rows = [['Body', 'Tracked fraction', 'Error through the body', 'Scale']]
    for (const [name, patient, sizes, acquisition, decays] of BODIES) {
      const scanner = {
        name,
        rings: 8,
        crystals: 128,
        viewOffset: 0,
        views: 64,
        segments: segmentsOfSpan(8, 1, 7),
        ...sizes,
      }
      const { measured, scatter, paths } = trackedScan(patient, scanner, acquisition, decays)
      const volume = drawn(
        { size: [84, 60, patient.halfLength / 5], voxel: [5, 5, 10], centre: [0, 0, 0] },
        patient.attenuation,
      )
      const scan = { scanner, acquisition, isocentre: [0, 0, 0], background: [], attenuation: { kind: 'map', volume } }
      const job = { device, scan, given: {}, notes: takeNotes({}).notes, scatter: [] }
      const { background } = await finished(withScatter(job, measured, volume))
      const [found, truth] = [background, scatter].map((values) => sum(values.filter((_, at) => paths[at] > 0)))
      rows.push([
        name,
        percent(sum(scatter) / sum(measured.counts)),
        percent(found / truth - 1),
        `${rounded(job.scatter[0].scale, 3)}`,
      ])
    }
    printTable('The PET scatter estimate against tracked photons', rows)
  })
