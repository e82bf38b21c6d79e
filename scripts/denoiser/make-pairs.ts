// Simulates what train.py learns from: phantoms of random ellipses, and the noise of FBP.
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { range } from '../../core/base/numbers'
import { gaussian, seededRandom } from '../../core/base/random'
import { projectEllipsoids, type Ellipsoid } from '../../core/data/phantoms/ellipsoid'
import { evenAngles } from '../../core/data/phantoms/simulate'
import { finished } from '../../core/data/progress'
import { Device } from '../../core/device/device'
import { downloadVolume } from '../../core/device/layout'
import { posesOf } from '../../core/geometry/geometry'
import type { Grid } from '../../core/geometry/grid'
import { filteredBackProjection, naturalCutoff } from '../../core/solvers/analytic/filtered-back-projection'
import { WINDOWS, type WindowName } from '../../core/solvers/analytic/ramp'
import { openBackend } from '../../electron/engine/open-backend'
import { ellipsoidScan, problemOf, scanner } from '../../tests/support/scans'

const PAIRS = 320
const EDGE = 128
const GRID: Grid = { size: [EDGE, EDGE, 1], voxel: [1, 1, 1], centre: [0, 0, 0] }

const random = seededRandom(7)
const between = (low: number, high: number) => low + (high - low) * random()
const logBetween = (low: number, high: number) => low * (high / low) ** random()

/** Adds an ellipse at a random angle. Each pixel is the mean of 16 points. */
function draw(image: Float32Array, centre: readonly number[], radii: readonly number[], value: number): void {
  const turn = between(0, Math.PI)
  const [cos, sin, reach] = [Math.cos(turn), Math.sin(turn), Math.max(...radii)]
  const [columns, rows] = centre.map((middle) =>
    range(4 * EDGE).filter((at) => Math.abs(at / 4 - EDGE / 2 - middle) < reach),
  )
  for (const row of rows) {
    for (const column of columns) {
      const x = column / 4 - EDGE / 2 - centre[0]
      const y = row / 4 - EDGE / 2 - centre[1]
      if (((cos * x + sin * y) / radii[0]) ** 2 + ((cos * y - sin * x) / radii[1]) ** 2 < 1)
        image[(row >> 2) * EDGE + (column >> 2)] += value / 16
    }
  }
}

/** A body of attenuation 1, and details from specks to organs, from barely visible to bone. */
function phantom(): Float32Array {
  const image = new Float32Array(EDGE ** 2)
  draw(image, [0, 0], [between(35, 80), between(35, 80)], 1)
  for (let details = logBetween(5, 40); details > 0; details--) {
    const [radius, stretch] = [logBetween(0.8, 26), logBetween(1, 3)]
    const contrast = (random() < 0.5 ? -1 : 1) * logBetween(0.006, 0.8)
    draw(image, [between(-55, 55), between(-55, 55)], [radius * stretch, radius / stretch], contrast)
  }
  return image
}

/** The FBP of photon noise behind an oval body, with a random detector and filter. */
async function noise(device: Device): Promise<Float32Array> {
  const pitch = logBetween(0.6, 1.5)
  const geometry = scanner({ type: 'parallel', columns: Math.ceil(200 / pitch), pixelSize: [pitch, 1] })
  const angles = evenAngles(Math.round(logBetween(60, 300)), 180, between(0, 180))
  const body: Ellipsoid = { centre: [0, 0, 0], radii: [between(45, 90), between(45, 90), 1e5], value: between(0, 0.04) }
  const crosstalk = random() < 0.3 ? between(0, 0.5) : 0
  const views = posesOf(geometry, angles).map((pose) => {
    const white = projectEllipsoids([body], geometry, pose).map((depth) => gaussian(random) * Math.exp(depth / 2))
    return white.map((value, at) => value + crosstalk * ((white[at - 1] ?? 0) + (white[at + 1] ?? 0)))
  })
  const windows = ['ramp', 'shepp-logan', 'shepp-logan', ...Object.keys(WINDOWS)] as WindowName[]
  const filter = { window: windows[Math.floor(random() * windows.length)], cutoff: naturalCutoff(geometry, GRID) }
  const problem = problemOf(device, ellipsoidScan([], geometry, angles), GRID)
  const channel = { angles, lineIntegrals: async (view: number) => views[view] }
  using image = await finished(filteredBackProjection(problem, channel, filter))
  return await downloadVolume(image)
}

async function main(path: string): Promise<void> {
  const device = new Device(await openBackend('cpu'))
  const all = new Float32Array(PAIRS * 2 * EDGE ** 2)
  for (const index of range(PAIRS)) {
    for (const [which, image] of [phantom(), await noise(device)].entries())
      all.set(image, (2 * index + which) * EDGE ** 2)
  }
  await device.backend.close()
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, all)
}

void main(process.argv[2])
