import { expect, test } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { Wavelet, WAVELETS } from '../../../../core/costs/operators/wavelet'
import { WaveletProx } from '../../../../core/costs/wavelet-prox'
import { volumeShape } from '../../../../core/device/device'
import { innerProduct, randomValues, worstError } from '../../../support/arrays'
import { onEachDevice, openDevice } from '../../../support/devices'
import { unitGrid } from '../../../support/scans'

onEachDevice((open, kind) => {
  const sizes = [
    [13, 7, 6],
    ...(kind === 'cpu'
      ? [
          [37, 50, 1],
          [16, 16, 3],
          [1, 1, 1],
        ]
      : []),
  ]
  test.each(WAVELETS)('%s keeps lengths and is undone by its transpose, on any grid', async (name) => {
    const device = await open()
    for (const size of sizes) {
      const shape = volumeShape(unitGrid(...size))
      const [a, b] = [1, 2].map((seed) => device.zeros(shape).write(randomValues(shape, seed, -1, 1)))
      const wavelet = new Wavelet(device, unitGrid(...size), name, kind === 'cpu' ? 4 : 2)
      const parts = wavelet.analyse(a)
      expect(await device.dot(parts, parts)).toBeCloseTo(await device.dot(a, a), 3)
      expect(await device.dot(parts, b)).toBeCloseTo(await device.dot(a, wavelet.synthesise(b)), 3)
      expect(worstError(await wavelet.synthesise(parts).read(), await a.read())).toBeLessThan(1e-5)
    }
  })

  test('Haar gives the sums and differences of a square of four', async () => {
    const device = await open()
    const image = device.zeros([2, 2, 1]).write(Float32Array.of(1, 2, 4, 9))
    expect(worstError(await new Wavelet(device, unitGrid(2, 2, 1)).analyse(image).read(), [8, -3, -5, 2])).toBeLessThan(
      1e-6,
    )
  })
})

test.each(WAVELETS.map((name, degree) => [name, degree] as const))(
  'away from the border %s has no details in a polynomial of degree %i, but has in the next',
  async (name, degree) => {
    const device = await openDevice('cpu')
    async function largestDetail(power) {
      const line = device.zeros([1, 64, 1]).write(Float32Array.from(range(64), (at) => (at / 8 - 4) ** power))
      const parts = await new Wavelet(device, unitGrid(64, 1, 1), name, 2).analyse(line).read()
      return Math.max(...range(40).map((at) => (at % 4 ? Math.abs(parts[at + 12]) : 0)))
    }
    expect(await largestDetail(degree)).toBeLessThan(1e-5)
    expect(await largestDetail(degree + 1)).toBeGreaterThan(1e-2)
  },
)

onEachDevice((open) => {
  test('the proximal map is the point that Dykstra’s method finds, and not the clipped shrinkage', async () => {
    const [device, cpu, grid, weight] = [await open(), await openDevice('cpu'), unitGrid(6, 5, 1), 0.3]
    const shape = volumeShape(grid)
    const basis = new Wavelet(cpu, grid, 'daubechies-4', 1)
    const rows = await Promise.all(
      range(30).map((at) => basis.synthesise(cpu.zeros(shape).write(Float32Array.of(1), at)).read()),
    )
    const shrunk = (x) => {
      const parts = rows.map((row) => innerProduct(row, x)).map((c) => Math.sign(c) * Math.max(Math.abs(c) - weight, 0))
      return x.map((_, at) =>
        innerProduct(
          rows.map((row) => row[at]),
          parts,
        ),
      )
    }
    const point = randomValues(shape, 3, -1, 2)
    let [x, p, q] = [[...point], range(30).fill(0), range(30).fill(0)]
    for (let pass = 0; pass < 2000; pass++) {
      const y = shrunk(x.map((value, at) => value + p[at]))
      p = p.map((value, at) => value + x[at] - y[at])
      x = y.map((value, at) => Math.max(value + q[at], 0))
      q = q.map((value, at) => value + y[at] - x[at])
    }
    using prox = new WaveletProx(device, grid, { weight: weight / 2, wavelet: 'daubechies-4', levels: 1 })
    const result = await prox.apply(device.zeros(shape).write(point), 2, { change: 1e-6 })
    expect(worstError(await result.read(), x)).toBeLessThan(1e-3)
    expect(
      worstError(
        shrunk([...point]).map((value) => Math.max(value, 0)),
        x,
      ),
    ).toBeGreaterThan(0.02)
  })
})
