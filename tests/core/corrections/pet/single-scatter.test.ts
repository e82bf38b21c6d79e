import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { range, rootMeanSquare, sum } from '../../../../core/base/numbers'
import { bodyOf } from '../../../../core/corrections/pet/scatter/body'
import { coarseScan } from '../../../../core/corrections/pet/scatter/coarse-scan'
import { nodesFor, onBins } from '../../../../core/corrections/pet/scatter/nodes'
import { scatterPoints } from '../../../../core/corrections/pet/scatter/points'
import { singleScatter } from '../../../../core/corrections/pet/scatter/single-scatter'
import { responseOf } from '../../../../core/corrections/pet/scatter/verdict'
import { WATER } from '../../../../core/data/pet/map-values'
import { drawn } from '../../../../core/data/phantoms/pet/simulate'
import { binCount, planeEnds } from '../../../../core/geometry/pet/scanner'
import { comptonTurn } from '../../../../core/physics/compton'
import { openPet } from '../../../../electron/engine/open-pet'
import { outsideData } from '../../../support/outside-data'
import { SMALL } from '../../../support/pet'

/** The scatter of a cylinder of water with an activity of 1, whose centre is given in the patient. */
function cylinder(scanner, acquisition, [x, y, z], radius, length) {
  const grid = { size: [64, 64, 22], voxel: [radius / 30, radius / 30, length / 20], centre: [x, y, z] }
  const volume = drawn(grid, [{ centre: [x, y, z], radii: [radius, radius, 1e4], value: WATER }])
  volume.values.fill(0, 0, 64 * 64).fill(0, -64 * 64)
  const coarse = coarseScan(scanner, { counts: new Float32Array(binCount(scanner)) }).scanner
  const body = bodyOf({ acquisition: {}, isocentre: [0, 0, 0] }, coarse, volume)
  const points = scatterPoints(body, scanner.radius, 450)
  const model = { body, points, response: responseOf(acquisition), activity: body.attenuation.map((mu) => mu / WATER) }
  const nodes = nodesFor(scanner)
  return { model, simulated: (changes = {}) => onBins(scanner, nodes, singleScatter({ ...model, ...changes }, nodes)) }
}

const misfit = (found, truth) => rootMeanSquare(found.map((value, at) => value - truth[at])) / rootMeanSquare(truth)

const STIR = join(outsideData('simulated/stir-single-scatter'), 'scatter_cylinder.hs')

test.skipIf(!existsSync(STIR))('the shape is STIR’s within 6%', async () => {
  const { scanner, prompts, acquisition } = await openPet(STIR)
  expect(acquisition).toMatchObject({ energyWindow: [350, 650], energyResolution: 0.22 })
  const [theirs, ours] = [prompts.read(scanner), cylinder(scanner, acquisition, [20, 10, 5.2], 100, 110).simulated()]
  const scale = sum(theirs) / sum(ours)
  console.log(
    'STIR',
    scale,
    misfit(
      ours.map((value) => scale * value),
      theirs,
    ),
  )
  expect(
    misfit(
      ours.map((value) => scale * value),
      theirs,
    ),
  ).toBeLessThan(0.06)
})

test('it is symmetric in a line’s ends, linear in the activity, and 0 with no attenuation', () => {
  const place = [[20, -10, 8], 50, 60]
  const { model, simulated } = cylinder(SMALL, {}, ...place)
  const whole = simulated()
  // Half a turn of the views swaps every line's ends.
  const turned = cylinder({ ...SMALL, viewOffset: SMALL.viewOffset + 180 }, {}, ...place).simulated()
  const ends = planeEnds(SMALL)
  const reverse = ends.map(([a, b]) => ends.findIndex(([first, second]) => first === b && second === a))
  const swapped = whole.map((_, at) => {
    const [line, bins] = [Math.floor(at / ends.length), SMALL.bins]
    return turned[(line + bins - 1 - 2 * (line % bins)) * ends.length + reverse[at % ends.length]]
  })
  expect(misfit(swapped, whole)).toBeLessThan(1e-5)

  const [odd, even] = [1, 0].map((rest) =>
    simulated({ activity: model.activity.map((value, at) => (at % 2 === rest ? 3 * value : 0)) }),
  )
  expect(
    misfit(
      odd.map((value, at) => (value + even[at]) / 3),
      whole,
    ),
  ).toBeLessThan(1e-3)

  const air = { ...model.body, attenuation: model.activity.map(() => 0) }
  expect(sum(simulated({ body: air, points: scatterPoints(air, SMALL.radius, 450) }))).toBe(0)
})

test('through an open window, a photon turns somewhere for certain', () => {
  const open = { window: [1, 1000], resolution: 0.1 }
  const chances = range(1000).map((at) => comptonTurn(open, (at + 0.5) / 500 - 1).counted)
  expect((2 * Math.PI * sum(chances)) / 500).toBeCloseTo(1, 4)
})
