import { expect, test } from 'vitest'
import { mean, range, sum } from '../../../../core/base/numbers'
import { SegmentedDensity } from '../../../../core/costs/segmented-density'
import { SpectralModel } from '../../../../core/costs/spectral-model'
import { orderedSubsets } from '../../../../core/costs/subsets'
import { rodOf } from '../../../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../../../core/data/phantoms/simulate'
import { finished } from '../../../../core/data/progress'
import { volumeShape } from '../../../../core/device/device'
import { massAttenuation } from '../../../../core/physics/attenuation'
import { detectedSpectrum } from '../../../../core/physics/detected-spectrum'
import { osSqs } from '../../../../core/solvers/os-sqs'
import { matrixColumns } from '../../../support/dense'
import { onEachDevice, openDevice } from '../../../support/devices'
import { ellipsoidScan, meanNear, problemOf, run, scanner } from '../../../support/scans'

const TUBE = { kVp: 100, anode: 'W', filters: [{ material: 'Al', mm: 3 }] } as const
const BLANK = 1e4
const GRID = { size: [14, 14, 1], voxel: [14, 14, 1], centre: [0, 0, 0] } as const
const place = (at) => [(at % 14) - 6.5, Math.floor(at / 14) - 6.5]
const LABELS = Float32Array.from(range(196), (at) =>
  Number(place(at).every((along) => Math.abs(Math.abs(along) - 3) < 1)),
)
const TRUTH = LABELS.map((bone, at) => (bone ? 2 : Number(Math.hypot(...place(at)) < 6.5)))

/** Exact counts of the voxel phantom, and the cost (31) of the card, both in float64 from the system matrix. */
async function exactProblem(device, count, beam = TUBE, names = ['water', 'bone']) {
  const geometry = scanner({ type: 'parallel', columns: 24, pixelSize: [9, 9] })
  const scan = ellipsoidScan([], geometry, evenAngles(24, 180))
  const spectrum = detectedSpectrum(beam, geometry)
  const basis = names.map((name) => (keV) => massAttenuation(name, keV) / 10)
  const mu = basis.map((of) => spectrum.energies.map(of))
  const labels = LABELS.map((label) => Math.min(label, names.length - 1))
  const subsets = []
  for (const subset of orderedSubsets(problemOf(device, scan, GRID), scan.channels[0].angles, count)) {
    const columns = await matrixColumns(subset.projector.plan)
    const expected = (density) =>
      columns[0].map((_, ray) => {
        const paths = names.map((_, k) =>
          sum(columns.map((column, j) => (labels[j] === k ? column[ray] * density[j] : 0))),
        )
        return (
          BLANK *
          sum(spectrum.weights.map((weight, e) => weight * Math.exp(-sum(paths.map((path, k) => path * mu[k][e])))))
        )
      })
    const measured = expected(TRUTH)
    const shape = subset.projector.projectionShape
    const cost = (density) => sum(expected(density).map((value, ray) => value - measured[ray] * Math.log(value)))
    subsets.push({
      ...subset,
      cost,
      counts: device.zeros(shape).write(Float32Array.from(measured)),
      blank: device.filled(shape, BLANK),
    })
  }
  const upload = (values) => device.zeros(volumeShape(GRID)).write(values)
  const data = new SegmentedDensity(device, new SpectralModel(device, spectrum, basis), upload(labels), subsets)
  const solve = async (start, iterations) =>
    (await finished(osSqs(device, upload(start), { subsets, iterations, slope: data.slope.bind(data) }))).read()
  return { subsets, data, upload, solve }
}

onEachDevice((open) => {
  test('the true density is a fixed point', async () => {
    const density = await (await exactProblem(await open(), 2)).solve(TRUTH, 2)
    expect(Math.max(...density.map((value, at) => Math.abs(value - TRUTH[at])))).toBeLessThan(1e-4)
  })

  test.each([
    ['two materials and a spectrum', TUBE, ['water', 'bone']],
    ['one material and one energy', { spectrum: [[60, 1]] }, ['water']],
  ])('the gradient matches finite differences for %s', async (_, beam, names) => {
    const { subsets, data, upload } = await exactProblem(await open(), 1, beam, names)
    const density = TRUTH.map((value, at) => value * (0.9 + 0.1 * Math.sin(at)))
    const gradient = await data.slope(subsets[0], upload(density)).gradient.read()
    const moved = (at, step) => subsets[0].cost(Float64Array.from(density, (value, j) => value + (j === at ? step : 0)))
    for (const at of [20, 45, 60, 90, 105, 150])
      expect(gradient[at] / ((moved(at, 1e-4) - moved(at, -1e-4)) / 2e-4)).toBeCloseTo(1, 3)
  })

  test.each([
    [0.9, 10],
    [0, 40],
    [1.5, 40],
  ])(
    'from %f times the truth, %d iterations of 4 subsets give both densities within 1%',
    async (factor, iterations) => {
      const density = await (
        await exactProblem(await open(), 4)
      ).solve(
        TRUTH.map((value) => factor * value),
        iterations,
      )
      for (const wanted of [1, 2])
        expect(Math.abs(mean(density.filter((_, at) => TRUTH[at] === wanted)) / wanted - 1)).toBeLessThan(0.01)
    },
  )
})

test.each([
  ['bone', 1.85, 1e6, {}],
  ['bone', 1.85, 3e4, {}],
  ['Al', 2.699, 1e6, { materials: 'Al,water' }],
])(
  'with its own segmentation it finds water and %s of %f g/ml, at %d photons',
  async (material, density, photons, settings) => {
    const rods = [
      [-45, 5],
      [48, -4],
      [0, 52],
    ]
    const shapes = [rodOf('water', 0, 0, 90), ...rods.map(([x, y]) => rodOf(material, x, y, 17))]
    const scan = simulateScan({
      shapes,
      geometry: scanner(),
      angles: evenAngles(180),
      channels: [{ beam: TUBE, photons }],
    })
    const { maps } = await run(await openDevice('cpu'), scan, { method: 'pwls-poly', settings })
    expect(maps.map(({ name, unit }) => `${name} ${unit}`)).toEqual(['density g/ml', 'image HU'])
    for (const centre of [
      [0, 0],
      [0, -55],
    ])
      expect(Math.abs(meanNear(maps[0], centre, 14) - 1)).toBeLessThan(0.01)
    for (const centre of rods) expect(Math.abs(meanNear(maps[0], centre, 11) / density - 1)).toBeLessThan(0.02)
  },
)
