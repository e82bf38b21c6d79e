import { expect, test } from 'vitest'
import { mean, range } from '../../../../core/base/numbers'
import { dissolved, rodOf } from '../../../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../../../core/data/phantoms/simulate'
import { posesOf } from '../../../../core/geometry/geometry'
import { planProjection } from '../../../../core/geometry/projection-plan'
import { metricRoot, binShares, projectedStep } from '../../../../core/methods/spectral/linear-model'
import { typicalCtBeam } from '../../../../core/physics/presets'
import { innerProduct } from '../../../support/arrays'
import { conditionNumbers } from '../../../support/conditioning'
import { onEachDevice, openDevice } from '../../../support/devices'
import { spikeProblem } from '../../../support/pvc-spikes'
import { mapOf, meanNear, run, scanner, unitGrid } from '../../../support/scans'

const VIALS = [
  ['I', 10, 45, 5],
  ['I', 3, -40, 20],
  ['Gd', 8, -5, -48],
] as const
const WINDOWS = [
  [25, 40],
  [40, 50],
  [50, 65],
  [65, 120],
].map((window) => ({ ...typicalCtBeam(120), detector: 'photon-counting', window }))

const vialScan = (beams, vials, photons, columns = 64) =>
  simulateScan({
    shapes: [
      rodOf('water', 0, 0, 90),
      ...vials.map(([name, amount, x, y]) => dissolved(rodOf(name, x, y, 20, amount / 1000))),
    ],
    geometry: scanner({ columns, pixelSize: [384 / columns, 384 / columns] }),
    angles: evenAngles(1.5 * columns),
    channels: beams.map((beam) => ({ beam, photons })),
  })

onEachDevice((open) => {
  test('iodine and gadolinium are told apart and measured, and no amount is negative', async () => {
    const settings = { materials: 'water,iodine,gadolinium', iterations: 8 }
    const { maps } = await run(await open(), vialScan(WINDOWS, VIALS, 1e6, 40), {
      method: 'spectral-linearized',
      settings,
    })
    for (const [name, symbol] of [
      ['iodine', 'I'],
      ['gadolinium', 'Gd'],
    ]) {
      const map = maps.find((other) => other.name === name)
      expect(Math.min(...map.values)).toBeGreaterThanOrEqual(0)
      for (const [held, amount, x, y] of VIALS)
        expect(Math.abs(meanNear(map, [x, y], 12) - (held === symbol ? amount : 0))).toBeLessThan(0.5)
    }
  })
})

test.each([3e4, 1e7])('at 80 and 140 kV and %d photons, the defaults read iodine within 0.5 mg/ml', async (photons) => {
  const scan = vialScan([80, 140].map(typicalCtBeam), VIALS.slice(0, 2), photons, 112)
  const iodine = (await run(await openDevice('cpu'), scan, { method: 'spectral-linearized' })).maps.find(
    ({ name }) => name === 'iodine',
  )
  for (const [, amount, x, y] of [...VIALS.slice(0, 2), ['', 0, 0, -40]])
    expect(Math.abs(meanNear(iodine, [x, y], 12) - amount)).toBeLessThan(0.5)
})

test('the preconditioner lowers the condition number at least 50 times', async () => {
  const [plain, preconditioned] = await conditionNumbers(await openDevice('cpu'))
  expect(plain / preconditioned).toBeGreaterThan(50)
})

test('on the paper’s problem it is faster than no preconditioner, reaches the same cost, and finds the spikes', async () => {
  const { truth, solve } = await spikeProblem(await openDevice('cpu'), 64, 90, 50)
  const [ours, barber, none] = [
    await solve('kronecker', [25, 150, 300]),
    await solve('barber', [25, 300]),
    await solve('none', [25, 300]),
  ]
  expect(ours[0].errors[0]).toBeLessThan(none[0].errors[0] / 3)
  expect(ours[0].errors[0]).toBeLessThan(1.05 * barber[0].errors[0])
  expect(Math.abs(ours[2].cost / barber[1].cost - 1)).toBeLessThan(1e-3)
  expect(Math.abs(none[1].cost / ours[2].cost - 1)).toBeLessThan(0.02)
  const [disc, spikes, found] = [...truth, ours[1].maps[1]]
  const largest = range(found.length)
    .sort((a, b) => found[b] - found[a])
    .slice(0, 50)
  expect(largest.filter((at) => spikes[at] > 0).length).toBeGreaterThanOrEqual(48)
  expect(mean(found.filter((_, at) => disc[at] > 0 && spikes[at] === 0))).toBeLessThan(0.02)
})

test('spectra that are too alike are refused', async () => {
  const scan = vialScan([120, 120.2].map(typicalCtBeam), [], 1e6, 16)
  await expect(run(await openDevice('cpu'), scan, { method: 'spectral-linearized' })).rejects.toThrow(/too alike/)
})

test('where the counts are of rank one, a step on a single voxel is Newton’s, but for its safety margin', async () => {
  const device = await openDevice('cpu')
  const geometry = scanner({ type: 'parallel', columns: 1, pixelSize: [1, 1] })
  const projector = device.projector(planProjection(geometry, posesOf(geometry, [0, 90]), unitGrid(1)))
  const rays = (values) => device.zeros(projector.projectionShape).write(Float32Array.from(values))
  const truth = [2, 0.5]
  const readings = [
    [0.4, 2.6],
    [0.25, 0.5],
    [0.2, 0.3],
  ]
  const weights = [10, 1000, 200].map((counts) => rays([counts, 3 * counts]))
  const data = readings.map((row) => rays([0, 1].fill(innerProduct(row, truth))))
  const root = metricRoot('kronecker', readings, await binShares(device, weights))
  const step = await projectedStep(
    device,
    { projector, readings, weights, data },
    [{ sparsity: 0 }, { sparsity: 0 }],
    root,
  )
  const images = truth.map(() => device.zeros(projector.volumeShape))
  await step(images)
  for (const m of [0, 1]) expect((await images[m].read())[0] / truth[m]).toBeCloseTo(1 / 1.05, 3)
})

test('from empty maps the method tells water from iodine in 20 iterations, but only when preconditioned', async () => {
  const [device, scan] = [await openDevice('cpu'), vialScan(WINDOWS, VIALS.slice(0, 1), 1e6, 24)]
  const error = async (more) => {
    const settings = { start: 'empty', strength: 0, iterations: 20, ...more }
    const result = await run(device, scan, { method: 'spectral-linearized', settings })
    return Math.abs(meanNear(mapOf(result, 'water'), [-30, 5], 22) / 1000 - 1)
  }
  expect(await error({})).toBeLessThan(0.05)
  expect(await error({ preconditioner: 'none' })).toBeGreaterThan(0.5)
})
