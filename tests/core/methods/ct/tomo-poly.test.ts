import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { range, sum } from '../../../../core/base/numbers'
import { seededRandom } from '../../../../core/base/random'
import { basisOf } from '../../../../core/costs/basis'
import { countedSubsets } from '../../../../core/costs/counted-data'
import { SpectralModel } from '../../../../core/costs/spectral-model'
import { orderedSubsets } from '../../../../core/costs/subsets'
import { builtInScan } from '../../../../core/data/phantoms/built-in'
import { rodOf } from '../../../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../../../core/data/phantoms/simulate'
import { posesOf, rayTo } from '../../../../core/geometry/geometry'
import { positionOf } from '../../../../core/geometry/grid'
import { planProjection } from '../../../../core/geometry/projection-plan'
import { TissueLikelihood } from '../../../../core/methods/ct/tomo-poly/tissue-likelihood'
import { fullModel, quadraticModel, simplifiedModel } from '../../../../core/methods/ct/tomo-poly/tissue-models'
import { attenuation } from '../../../../core/physics/attenuation'
import { detectedSpectrum } from '../../../../core/physics/detected-spectrum'
import { openScan } from '../../../../electron/engine/open-scan'
import { innerProduct, worstError } from '../../../support/arrays'
import { cupping } from '../../../support/cupping'
import { matrixColumns } from '../../../support/dense'
import { onEachDevice, openDevice } from '../../../support/devices'
import { outsideData } from '../../../support/outside-data'
import { INSERTS, PLATE_GRID, plateScan, signalToNoise } from '../../../support/plate'
import { problemOf, run, scanner } from '../../../support/scans'
import { scratchFolder } from '../../../support/scratch'
import { testWithData } from '../../../support/test-with-data'

const TISSUES = basisOf(['adipose', 'glandular', 'calcification'])
const BEAM = { kVp: 30, anode: 'W', filters: [{ material: 'Al', mm: 0.7 }] } as const
const DENSITIES = TISSUES.map(({ material }) => material.density)

/** Each model beside the card's own formula for a voxel's attenuation, from the pure materials' `u`. */
const MODELS = {
  linear: [simplifiedModel(TISSUES.slice(0, 2)), ([w], u) => u[0] + (u[1] - u[0]) * w],
  simplified: [simplifiedModel(TISSUES), ([a, b], u) => u[0] + (u[1] - u[0]) * a + (u[2] - u[0]) * b],
  quadratic: [
    quadraticModel(TISSUES, 1.7),
    ([x], u) => (u[0] * x * (x - 1.7)) / -0.7 + (u[1] * x * (x - 1)) / (1.7 * 0.7),
  ],
  full: [
    fullModel(TISSUES),
    ([a, b], u) => {
      const volumes = [1 - a - b, a, b].map((weight, m) => weight / DENSITIES[m])
      return innerProduct(volumes, u) / sum(volumes)
    },
  ],
}

onEachDevice((open) => {
  test.each(Object.keys(MODELS))(
    'the %s model’s cost, gradient and Hessian match float64 differences',
    async (name) => {
      const [device, random, [model, muOf]] = [await open(), seededRandom(3), MODELS[name]]
      const geometry = scanner({
        type: 'tomosynthesis',
        columns: 5,
        rows: 4,
        pixelSize: [5, 5],
        sourceToAxis: 630,
        sourceToDetector: 655,
      })
      const scan = simulateScan({
        shapes: [rodOf('glandular', 0, 0, 12)],
        geometry,
        angles: [-20, 0, 15],
        channels: [{ beam: BEAM, photons: 1e3 }],
      })
      const problem = problemOf(device, scan, { size: [4, 3, 3], voxel: [6, 6, 7], centre: [0, 0, 0] })
      const [data] = await countedSubsets(
        problem,
        scan.channels[0],
        orderedSubsets(problem, scan.channels[0].angles, 1),
      )
      const [columns, counts, spectrum] = [
        await matrixColumns(data.projector.plan),
        await data.counts.read(),
        detectedSpectrum(BEAM, geometry),
      ]
      const draw = () => model.start.map((_, m) => Float32Array.from(range(36), () => random() * (m ? 0.02 : 1)))
      const [point, along, across] = [draw(), draw(), draw()]
      function cost(s, t) {
        const voxels = range(36).map((j) => point.map((image, m) => image[j] + s * along[m][j] + t * across[m][j]))
        const images = [...spectrum.energies]
          .map((keV) => TISSUES.map(({ mu }) => mu(keV)))
          .map((u) => voxels.map((voxel) => muOf(voxel, u)))
        const expected = range(counts.length).map(
          (ray) =>
            1e3 *
            sum(
              images.map(
                (image, e) => spectrum.weights[e] * Math.exp(-sum(columns.map((column, j) => column[ray] * image[j]))),
              ),
            ),
        )
        return sum(expected.map((mean, ray) => mean - counts[ray] - counts[ray] * Math.log(mean / counts[ray])))
      }
      const upload = (images) => images.map((image) => device.zeros([3, 4, 3]).write(image))
      const likelihood = new TissueLikelihood(
        device,
        model,
        new SpectralModel(device, spectrum, model.basis),
        data,
        device.filled([3, 4, 3], 1),
      )
      const found = await likelihood.at(upload(point))
      const projected = async (images) =>
        sum(await Promise.all(images.map(async (image, m) => innerProduct(await image.read(), along[m]))))
      const h = 1e-4
      expect(found.value / cost(0, 0)).toBeCloseTo(1, 4)
      expect((await projected(found.gradient())) / ((cost(h, 0) - cost(-h, 0)) / (2 * h))).toBeCloseTo(1, 4)
      const mixed = (cost(h, h) - cost(h, -h) - cost(-h, h) + cost(-h, -h)) / (4 * h * h)
      expect((await projected(found.curve(upload(across), false))) / mixed).toBeCloseTo(1, 4)
    },
  )

  test('a slab of ones 700 mm from the source gives each ray’s chord', async () => {
    const device = await open()
    const geometry = scanner({
      type: 'tomosynthesis',
      columns: 12,
      rows: 9,
      pixelSize: [2, 2],
      sourceToAxis: 700,
      sourceToDetector: 730,
    })
    const poses = posesOf(geometry, [-7.5, 0, 7.5])
    const projector = device.projector(
      planProjection(geometry, poses, { size: [30, 50, 16], voxel: [1.5, 1, 1.5], centre: [0, 0, 0] }),
    )
    const chords = await projector.forward(device.filled(projector.volumeShape, 1)).read()
    chords.forEach((chord, at) => {
      const { direction } = rayTo(geometry, poses[Math.floor(at / 108)], Math.floor(at / 9) % 12, 8 - (at % 9))
      expect(Math.abs((chord * direction[1]) / 50 - 1)).toBeLessThan(1e-4)
    })
  })

  test.each(['gradient', 'newton'])(
    'by %s steps a PVC disc loses its cupping, and the cost never rises',
    async (solver) => {
      const [device, geometry] = [await open(), scanner({ columns: 48, pixelSize: [0.76, 0.76] })]
      const beam = { kVp: 120, filters: [{ material: 'Al', mm: 1 }], detector: 'photon-counting' }
      const scan = simulateScan({
        shapes: [rodOf('PVC', 0, 0, 8)],
        geometry,
        angles: evenAngles(60),
        channels: [{ beam }],
        noise: false,
      })
      const solve = (settings) =>
        run(device, scan, { method: 'tomo-poly', settings: { solver, ...settings }, units: 'mu' })
      const { maps, report } = await solve({ model: 'linear', materials: 'air,PVC' })
      report.cost.slice(1).forEach((cost, i) => expect(cost).toBeLessThan(report.cost[i]))
      expect(cupping(maps[0], [0, 0], 8)).toBeLessThan(3)
      expect(cupping((await solve({ model: 'monoenergetic' })).maps[0], [0, 0], 8)).toBeGreaterThan(10)
    },
  )
})

test('on a plate, the simplified model shows each insert more clearly than FBP', async () => {
  const [device, scan] = [await openDevice('cpu'), plateScan()]
  const imageBy = async (method, settings = {}) =>
    (await run(device, scan, { ...PLATE_GRID, method, settings })).maps[0]
  const [ours, plain] = [await imageBy('tomo-poly', { iterations: 8 }), await imageBy('fbp')]
  for (const insert of INSERTS)
    expect(signalToNoise(ours, insert)).toBeGreaterThan(Math.abs(signalToNoise(plain, insert)))
})

/** The y of the slice in which a box of x and z has the sharpest edges along x. */
function sharpestDepth(volume, [left, right], [low, high]) {
  const [nx, ny] = volume.grid.size
  const strengths = new Float64Array(ny)
  volume.values.forEach((value, at) => {
    const y = Math.floor(at / nx) % ny
    const [x, , z] = positionOf(volume, [at % nx, y, Math.floor(at / (nx * ny))])
    if (x > left && x < right && z > low && z < high)
      strengths[y] += (volume.values[at + 1] - 2 * value + volume.values[at - 1]) ** 2
  })
  return positionOf(volume, [0, strengths.indexOf(Math.max(...strengths)), 0])[1]
}

test.each([{}, { model: 'quadratic' }, { model: 'full', solver: 'newton', iterations: 2 }])(
  'with %j a calcification comes into focus at its depth',
  async (settings) => {
    const { maps } = await run(await openDevice('cpu'), builtInScan('breast'), {
      method: 'tomo-poly',
      settings: { iterations: 6, ...settings },
      size: [160, 16, 90],
      voxel: [0.7, 2.8, 0.8],
    })
    expect(Math.abs(sharpestDepth(maps[0], [0, 6], [15, 19]) + 10)).toBeLessThan(2.8)
    expect(maps.map(({ name }) => name)).toContain('glandular-fraction')
  },
)

testWithData('the measured megavoltage head comes into focus at its sinuses and its ears', async () => {
  const file = join(scratchFolder(), 'scan.json')
  const geometry = {
    type: 'cone',
    sourceToAxis: 1000,
    sourceToDetector: 1500,
    pixelSize: 0.78125,
    centre: [255.5, 255.5],
    angles: { start: -20, step: 4 },
  }
  const channels = [
    {
      data: outsideData('measured/mv-tomosynthesis-rando/1-*'),
      kind: 'counts',
      raw: { type: 'uint8', rows: 512, columns: 512 },
    },
  ]
  writeFileSync(file, JSON.stringify({ format: 'sinoptic-scan/1', geometry, channels }))
  const { maps } = await run(await openDevice('cpu'), await openScan(file), {
    method: 'tomo-poly',
    size: [160, 37, 160],
    voxel: [1.5, 5, 1.5],
  })
  expect(Math.abs(sharpestDepth(maps[0], [-52, 20], [-47, -20]) + 35)).toBeLessThanOrEqual(5)
  expect(Math.abs(sharpestDepth(maps[0], [62, 78], [-30, 12]) - 35)).toBeLessThanOrEqual(5)
})

/** A water disc that holds an aluminium rod. */
async function discResult(settings) {
  const scan = simulateScan({
    shapes: [rodOf('water', 0, 0, 8), rodOf('Al', 2, 1, 3)],
    geometry: scanner({ columns: 16, pixelSize: [2.3, 2.3] }),
    angles: evenAngles(20),
    channels: [{ beam: { kVp: 80, filters: [{ material: 'Al', mm: 1 }] } }],
    noise: false,
  })
  const all = { materials: 'water,Al', keV: 50, iterations: 3, ...settings }
  return await run(await openDevice('cpu'), scan, { method: 'tomo-poly', settings: all, units: 'mu' })
}

test('the quadratic model’s image is the parabola through air and its two materials', async () => {
  const [image, water, metal] = (await discResult({ model: 'quadratic', calibration: 'even' })).maps
  const [first, second] = ['water', 'Al'].map((name) => attenuation(name, 50))
  const axis = water.values.map((share, at) => share + 2 * metal.values[at])
  const expected = axis.map((x) => first * x * (2 - x) + (second * x * (x - 1)) / 2)
  expect(worstError(image.values, expected)).toBeLessThan(1e-4)
})

test('weight fractions take another path than volume fractions, and Newton’s steps gain more than the gradient’s', async () => {
  const costBy = async (settings) => (await discResult(settings)).report.cost.at(-1)
  const simplified = await costBy({ model: 'simplified' })
  expect(Math.abs((await costBy({ model: 'full' })) / simplified - 1)).toBeGreaterThan(0.01)
  expect(await costBy({ solver: 'newton' })).toBeLessThan(simplified / 2)
})
