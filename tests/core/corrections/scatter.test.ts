import { expect, test } from 'vitest'
import { range, mean } from '../../../core/base/numbers'
import { seededRandom } from '../../../core/base/random'
import { withoutScatter } from '../../../core/corrections/scatter'
import { evenAngles } from '../../../core/data/phantoms/simulate'
import { add, cross, dot, scale, unit } from '../../../core/geometry/vector'
import { attenuation } from '../../../core/physics/attenuation'
import { openDevice } from '../../support/devices'
import { cylinderScatter } from '../../support/photon-transport'
import { exactView, FLAT, rawScan } from '../../support/raw-scans'
import { meanNear, run, scanner } from '../../support/scans'

/** Water at 60 keV, in 1/mm. The little energy that a photon loses is left out, but for its signal. */
const [COMPTON, COHERENT, TOTAL] = [0.0177, 0.0014, 0.0206]
const CONE = scanner({ type: 'cone', columns: 44, rows: 44, pixelSize: [11, 11] })
const [SOURCE, GAP, RING] = [570, 470, 40]

/** Follows photons through a ball of water on the axis. Gives the scatter at a radius, as a share of the open beam. */
function monteCarlo(radius: number, photons: number): (distance: number) => number {
  const random = seededRandom(1)
  const rings = new Float64Array(12)
  const field = 2 * 1.05 * radius * (1040 / SOURCE)
  function deflection(): [number, number] {
    if (random() < COHERENT / (COHERENT + COMPTON))
      return [Math.cos(0.12 * Math.sqrt(1 / (1 - 0.99 * random()) - 1)), 1]
    for (;;) {
      const cos = 2 * random() - 1
      const kept = 1 / (1 + (60 / 511) * (1 - cos))
      if (2 * random() < kept ** 2 * (kept + 1 / kept - 1 + cos ** 2)) return [cos, kept]
    }
  }
  for (let photon = 0; photon < photons; photon++) {
    let way = unit([field * (random() - 0.5), SOURCE + GAP, field * (random() - 0.5)])
    const inside = radius ** 2 - SOURCE ** 2 * (1 - way[1] ** 2)
    if (inside < 0) continue
    let [place, signal, events] = [add([0, -SOURCE, 0], scale(way, SOURCE * way[1] - Math.sqrt(inside))), 1, 0]
    for (;;) {
      place = add(place, scale(way, -Math.log(1 - random()) / TOTAL))
      if (dot(place, place) > radius ** 2) break
      const [[cos, kept], side] = [deflection(), unit(cross(way, [random() - 0.5, random() - 0.5, random() - 0.5]))]
      way = add(scale(way, cos), scale(side, Math.sqrt(1 - cos ** 2)))
      signal *= (kept * (COMPTON + COHERENT)) / TOTAL
      events++
    }
    const hit = add(place, scale(way, (GAP - place[1]) / way[1]))
    const ring = Math.floor(Math.hypot(hit[0], hit[2]) / RING)
    if (events > 0 && way[1] > 0 && ring < rings.length) rings[ring] += signal
  }
  const shares = rings.map((signal, ring) => signal / (Math.PI * RING ** 2 * (2 * ring + 1)) / (photons / field ** 2))
  // The innermost ring catches few photons, and its noise would be a bump on the axis.
  shares.fill((shares[0] + 3 * shares[1]) / 4, 0, 2)
  return (distance) => {
    const place = Math.max(distance / RING - 0.5, 0)
    return shares[Math.floor(place)] * (1 - (place % 1)) + shares[Math.floor(place) + 1] * (place % 1)
  }
}

test.each([50, 110])(
  'the cupping that simulated scatter gives a ball of radius %d mm falls to a third',
  async (radius) => {
    const scatterAt = monteCarlo(radius, 1.5e6)
    const before = (counts) =>
      counts.forEach(
        (count, at) =>
          (counts[at] = count + FLAT * scatterAt(11 * Math.hypot((at % 44) - 21.5, Math.floor(at / 44) - 21.5))),
      )
    const scan = await rawScan(
      [{ centre: [0, 0, 0], radii: [radius, radius, radius], value: TOTAL }],
      CONE,
      evenAngles(24),
      { before },
    )
    const result = async (settings) =>
      run(await openDevice('cpu'), scan, { method: 'fbp', settings, size: [44, 44, 1], voxel: [6, 6, 6] })
    const [cupped, corrected] = [await result({}), await result({ scatter: true })]
    const error = ({ maps }) => meanNear(maps[0], [0, 0], 25) / TOTAL - 1
    expect(error(cupped)).toBeLessThan(-0.03)
    expect(Math.abs(error(corrected))).toBeLessThan(-error(cupped) / 3)
    expect(corrected.report.corrections.scatter.most).toBeGreaterThan(0.05)
  },
)

test('a parallel beam, whose detector has no distance, is refused', async () => {
  const scan = await rawScan([], scanner({ type: 'parallel' }), evenAngles(10))
  await expect(run(await openDevice('cpu'), scan, { method: 'fbp', settings: { scatter: true } })).rejects.toThrow(
    /distance/,
  )
})

const LINAC = { sourceToAxis: 1000, sourceToDetector: 1500, pixelSize: [10, 7.5] } as const
const SHORT = { sourceToAxis: 400, sourceToDetector: 620, pixelSize: [7, 4] } as const

// No constant was fitted to these. The estimate is up to a fifth too high: most along the long axis, or in a soft beam.
test.each([
  [[125, 85], 60, LINAC],
  [[85, 125], 60, LINAC],
  [[125, 85], 80, LINAC],
  [[60, 80], 60, SHORT],
  [[80, 60], 45, SHORT],
])('behind a cylinder with radii %j at %d keV, over half of scatter’s error is removed', async (radii, keV, bench) => {
  const geometry = scanner({ type: 'cone', columns: 41, rows: 41, ...bench })
  const exact = exactView(
    [{ centre: [0, 0, 0], radii: [...radii, 1e5], value: attenuation('water', keV) }],
    geometry,
    0,
    0,
  )
  // Scatter is smooth and symmetric, so it is found at every fifth column of one half, and at two heights.
  const points = [0, 20].flatMap((row) => range(5).map((k) => [5 * k * bench.pixelSize[0], row * bench.pixelSize[1]]))
  const scatter = cylinderScatter(geometry, radii, keV, points, { photons: 1e4 })
  const measured = exact.map((line, at) => {
    const [across, up] = [Math.abs((at % 41) - 20) / 5, (Math.floor(at / 41) / 20 - 1) ** 2]
    const [middle, top] = [0, 5].map(
      (first) =>
        scatter[first + Math.floor(across)] * (1 - (across % 1)) + scatter[first + Math.ceil(across)] * (across % 1),
    )
    return -Math.log(Math.exp(-line) + middle + up * (top - middle))
  })
  const channel = { angles: [0], electronicNoise: 0, lineIntegrals: async () => measured.slice() }
  const corrected = await withoutScatter(channel, geometry, 1, () => {}).lineIntegrals(0)

  const centre = 20 * 41 + 20
  const share = (lines) => Math.exp(-measured[centre]) - Math.exp(-lines[centre])
  const error = (lines) => Math.sqrt(mean(lines.map((line, at) => (line - exact[at]) ** 2)))
  expect(share(corrected) / share(exact)).toBeGreaterThan(0.9)
  expect(share(corrected) / share(exact)).toBeLessThan(1.3)
  expect(error(corrected)).toBeLessThan(error(measured) / 2)
})
