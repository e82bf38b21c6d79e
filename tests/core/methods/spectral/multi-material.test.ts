import { expect, test } from 'vitest'
import { range, sum } from '../../../../core/base/numbers'
import { gaussian, seededRandom } from '../../../../core/base/random'
import { basisOf, materialsIn } from '../../../../core/costs/basis'
import { neighbourPairs, POTENTIALS, Roughness } from '../../../../core/costs/roughness'
import { boundingCurvature, fractionSlope, stackedSubsets } from '../../../../core/methods/spectral/fraction-likelihood'
import { bestMixture } from '../../../../core/methods/spectral/simplex-step'
import { tripletLibrary } from '../../../../core/methods/spectral/triplets'
import { detectedSpectrum } from '../../../../core/physics/detected-spectrum'
import { innerProduct } from '../../../support/arrays'
import { chestScan, fractionError, threeDecompositions, TISSUES } from '../../../support/chest'
import { matrixColumns } from '../../../support/dense'
import { pairsOfSlice } from '../../../support/dense-penalty'
import { onEachDevice, openDevice } from '../../../support/devices'
import { meanNear, problemOf, run } from '../../../support/scans'

const BASIS = basisOf(TISSUES)
const LIBRARY = tripletLibrary(BASIS)

function expectFeasible(fractions: number[]) {
  expect(Math.abs(sum(fractions) - 1)).toBeLessThan(1e-6)
  expect(Math.min(...fractions)).toBeGreaterThanOrEqual(0)
  expect(LIBRARY.some((triplet) => fractions.every((share, l) => share === 0 || triplet.includes(l)))).toBe(true)
}

onEachDevice((open, kind) => {
  test('a voxel’s step is feasible, and never above a dense search of the library', async () => {
    const [device, random] = [await open(), seededRandom(5)]
    const voxels = range(40).map(() => {
      const root = range(5).map(() => range(5).map(() => gaussian(random)))
      return {
        fractions: range(5).map(() => random() / 2),
        gradient: range(5).map(() => gaussian(random)),
        curvature: root.map((a) => root.map((b) => innerProduct(a, b))),
      }
    })
    const upload = (pick) => device.zeros([1, 1, 40]).write(Float32Array.from(voxels, pick))
    const arrays = device.mapMany((x) => bestMixture(x, LIBRARY), {
      fractions: range(5).map((l) => upload((voxel) => voxel.fractions[l])),
      gradient: range(5).map((l) => upload((voxel) => voxel.gradient[l])),
      curvature: range(5).map((a) => range(5).map((b) => upload((voxel) => voxel.curvature[a][b]))),
    })
    const found = await Promise.all(arrays.map((array) => array.read()))
    voxels.forEach(({ fractions, gradient, curvature }, at) => {
      const cost = (point) => {
        const step = point.map((value, l) => value - fractions[l])
        return (
          innerProduct(step, gradient) +
          innerProduct(
            step,
            curvature.map((row) => innerProduct(row, step)),
          ) /
            2
        )
      }
      const lattice = range(41).flatMap((i) => range(41 - i).map((j) => [i / 40, j / 40, 1 - (i + j) / 40]))
      const searched = LIBRARY.flatMap((triplet) =>
        lattice.map((shares) => cost(range(5).map((l) => shares[triplet.indexOf(l)] ?? 0))),
      )
      expectFeasible(found.map((values) => values[at]))
      expect(cost(found.map((values) => values[at]))).toBeLessThan(Math.min(...searched) + 1e-5)
    })
  })

  test('the gradient matches finite differences of the cost, penalty included', async () => {
    const [device, random, scan] = [await open(), seededRandom(2), chestScan(16, 12)]
    const grid = { size: [8, 8, 1], voxel: [26, 26, 1], centre: [0, 0, 0] } as const
    const [solids, beams] = [BASIS.slice(0, -1), scan.channels.map(({ beam }) => beam)]
    const [[stack]] = await stackedSubsets(problemOf(device, scan, grid), beams, solids, 1)
    const columns = await matrixColumns(stack.projector.plan)
    const counts = await Promise.all(stack.channels.map((channel) => channel.counts.read()))
    const spectra = beams.map((beam) => detectedSpectrum(beam, scan.geometry, { materials: materialsIn(solids) }))
    const values = [0.3, 0.4, 0.01, 0.05].map((size) => Float32Array.from(range(64), () => size * random()))
    const [beta, delta] = [3e4, 0.05]
    function cost(images) {
      const paths = images.map((image) =>
        columns[0].map((_, ray) => sum(columns.map((column, j) => column[ray] * image[j]))),
      )
      const likelihood = spectra.map(({ energies, weights }, c) => {
        const mu = solids.map((solid) => energies.map(solid.mu))
        const expected = paths[0].map(
          (_, ray) =>
            scan.channels[c].openBeam[0] *
            sum(weights.map((weight, e) => weight * Math.exp(-sum(paths.map((path, l) => path[ray] * mu[l][e]))))),
        )
        return sum(expected.map((value, ray) => value - counts[c][ray] * Math.log(value)))
      })
      const pairs = pairsOfSlice(8)
      const hyperbola = (t) => (delta ** 2 / 3) * (Math.sqrt(1 + 3 * (t / delta) ** 2) - 1)
      return (
        sum(likelihood) +
        beta * sum(images.flatMap((image) => pairs.map(({ j, k, weight }) => weight * hyperbola(image[j] - image[k]))))
      )
    }
    const images = values.map((image) => device.zeros([8, 8, 1]).write(image))
    const roughness = new Roughness(neighbourPairs(grid), POTENTIALS.hyperbola)
    const gradients = fractionSlope(device, [stack], images, device.sums())
    for (const [l, at] of [
      [0, 27],
      [1, 8],
      [2, 36],
      [3, 63],
    ]) {
      const whole = device.map((x) => x.data.plus(roughness.surrogate(x.image, delta).gradient.times(beta)), {
        data: gradients[l],
        image: images[l],
      })
      const moved = (step) =>
        cost(values.map((image, m) => Float64Array.from(image, (value, j) => value + (m === l && j === at ? step : 0))))
      expect((await whole.read())[at] / ((moved(1e-6) - moved(-1e-6)) / 2e-6)).toBeCloseTo(1, 3.5)
    }
  })

  test('the bounding curvature keeps its digits for thin rays', async () => {
    const [device, depths] = [await open(), [1e-4, 1e-3, 0.1, 0.19, 0.21, 2, 5]]
    const found = await device
      .map((x) => boundingCurvature(x.p), { p: device.zeros([1, 1, 7]).write(Float32Array.from(depths)) })
      .read()
    depths.forEach((p, at) =>
      expect(found[at] / ((2 * (-Math.expm1(-p) - p * Math.exp(-p))) / p ** 2)).toBeCloseTo(1, 4),
    )
  })

  test('with one subset and the paper’s curvature the cost never rises, and every voxel stays in the library', async () => {
    const settings = { subsets: 1, curvature: 'bound', iterations: kind === 'cpu' ? 100 : 15 }
    const { maps, report } = await run(await open(), chestScan(16, 24), {
      method: 'multi-material',
      settings,
      size: [12, 12, 1],
    })
    // The median filter leaves the start outside the library, so the first step may raise the cost.
    for (let i = 2; i < report.cost.length; i++)
      expect(report.cost[i]).toBeLessThanOrEqual(report.cost[i - 1] * (1 + 1e-6))
    expect(report.cost.at(-1)).toBeLessThan(0.9 * report.cost[1])
    const fractions = maps.filter(({ unit }) => unit === 'fraction')
    for (const at of range(144).filter((j) => Math.hypot((j % 12) - 5.5, Math.floor(j / 12) - 5.5) < 5.8))
      expectFeasible(fractions.map(({ values }) => values[at]))
  })
})

test('on a noisy chest it beats the filtered image-domain method by 30%, which beats the plain one', async () => {
  const all = await threeDecompositions(await openDevice('cpu'), chestScan(96, 150, 1, 4))
  TISSUES.slice(0, -1).forEach((tissue, l) => {
    const [plain, filtered, likelihood] = all.map((maps) => fractionError(maps[l], tissue))
    if (l < 2) expect(filtered).toBeLessThan(plain)
    expect(likelihood, tissue).toBeLessThan(0.7 * filtered)
  })
})

test('with each spectrum at its own angles, contrast is measured and then removed', async () => {
  const [even, odd] = [chestScan(64, 120), chestScan(64, 113)]
  const scan = { ...even, channels: [even.channels[0], odd.channels[1]] }
  const { maps } = await run(await openDevice('cpu'), scan, { method: 'multi-material', settings: { iterations: 8 } })
  const [iodine, vnc] = ['iodine', 'vnc'].map((wanted) => maps.find(({ name }) => name === wanted))
  expect(Math.abs(meanNear(iodine, [0, -30], 10) - 12)).toBeLessThan(0.7)
  expect(Math.abs(meanNear(vnc, [0, -30], 10) - meanNear(vnc, [-35, 45], 10))).toBeLessThan(12)
})

test('a triplet of unknown materials is refused', async () => {
  const job = run(await openDevice('cpu'), chestScan(16, 12), {
    method: 'multi-material',
    settings: { triplets: 'fat+blood+wood' },
  })
  await expect(job).rejects.toThrow(/fat\+blood\+wood/)
})

test('every voxel keeps to the triplets that were given', async () => {
  const triplets = ['fat+omnipaque+air', 'blood+bone+air']
  const { maps } = await run(await openDevice('cpu'), chestScan(16, 24), {
    method: 'multi-material',
    settings: { triplets: triplets.join(), iterations: 3 },
    size: [12, 12, 1],
  })
  const fractions = maps.filter(({ unit }) => unit === 'fraction')
  for (const at of range(144).filter((j) => Math.hypot((j % 12) - 5.5, Math.floor(j / 12) - 5.5) < 5.8)) {
    const held = TISSUES.filter((_, l) => fractions[l].values[at] > 0)
    expect(
      triplets.some((triplet) => held.every((tissue) => triplet.includes(tissue))),
      held.join(),
    ).toBe(true)
  }
})

test('the paper’s bound takes shorter steps than Fisher’s information', async () => {
  const [device, scan] = [await openDevice('cpu'), chestScan(16, 24)]
  const fall = async (curvature) => {
    const settings = { curvature, subsets: 1, iterations: 6 }
    const { cost } = (await run(device, scan, { method: 'multi-material', settings, size: [12, 12, 1] })).report
    return cost[0] - cost.at(-1)
  }
  expect(await fall('bound')).toBeLessThan(0.95 * (await fall('fisher')))
})
