import { mean, range, sum } from '../../core/base/numbers'
import { seededRandom } from '../../core/base/random'
import { projectEllipsoids, rod } from '../../core/data/phantoms/ellipsoid'
import { poisson } from '../../core/data/phantoms/noise'
import { evenAngles } from '../../core/data/phantoms/simulate'
import type { Scan } from '../../core/data/scan/scan'
import { posesOf } from '../../core/geometry/geometry'
import { PATIENT_AXES, type Grid, type Volume } from '../../core/geometry/grid'
import { attenuations } from '../../core/physics/attenuation'
import { signalSpectrum } from '../../core/physics/beam-spectrum'
import { normalised, thicknessFor } from '../../core/physics/spectrum'
import { innerProduct } from './arrays'
import { scanner } from './scans'

const BEAM = { kVp: 140, anode: 'W', filters: [{ material: 'Al', mm: 2 }], detector: 'photon-counting' } as const
const OPEN = 2 ** 16

/** Gu and Dogandžić's simulation in small: an iron disc with two holes at 140 kV, whose counts run from 20 to 65,536. */
export function ironDisc(edge: number, views: number, seed = 1) {
  const { energies, fluence } = signalSpectrum(BEAM)
  const [weights, mu] = [normalised(fluence), attenuations('Fe', energies)]
  const radius = thicknessFor(Math.log(OPEN / 20), weights, mu) / 2
  const shapes = [
    rod(0, 0, radius, 1),
    rod(0.4 * radius, 0.2 * radius, 0.25 * radius, -1),
    rod(-0.35 * radius, -0.3 * radius, 0.17 * radius, -1),
  ]
  const pitch = (2.4 * radius) / edge
  const grid: Grid = { size: [edge, edge, 1], voxel: [pitch, pitch, pitch], centre: [0, 0, 0] }
  const geometry = scanner({ type: 'parallel', columns: edge, pixelSize: [pitch, pitch] })
  const fine = scanner({ type: 'parallel', columns: 4 * edge, pixelSize: [pitch / 4, pitch / 4] })
  const [angles, random] = [evenAngles(views, 180), seededRandom(seed)]
  const counts = posesOf(fine, angles).map((pose) => {
    const chords = projectEllipsoids(shapes, fine, pose)
    const paths = range(edge).map((column) => mean(chords.subarray(4 * column, 4 * column + 4)))
    return Float32Array.from(paths, (path) =>
      Math.max(poisson(random, OPEN * sum(weights.map((weight, k) => weight * Math.exp(-mu[k] * path)))), 0.5),
    )
  })
  const channel = {
    ...{ angles, beam: BEAM, electronicNoise: 0, openBeam: new Float32Array(edge).fill(OPEN) },
    lineIntegrals: async (view: number) => counts[view].map((count) => Math.log(OPEN / count)),
  }
  const scan: Scan = { name: 'iron disc', geometry, channels: [channel], warnings: () => [], close() {} }

  const place = (index: number, part: number) => (index - edge / 2 + (part + 0.5) / 8) * pitch
  const inside = (x: number, y: number) =>
    sum(shapes.map(({ centre, radii, value }) => (Math.hypot(x - centre[0], y - centre[1]) < radii[0] ? value : 0)))
  const truth = Float32Array.from(range(edge * edge), (at) =>
    mean(range(64).map((k) => inside(place(at % edge, k % 8), place(Math.floor(at / edge), k >> 3)))),
  )
  /** The paper's error in percent, which ignores scale. */
  const errorOf = ({ values }: Volume) =>
    100 * (1 - innerProduct(values, truth) ** 2 / (innerProduct(values, values) * innerProduct(truth, truth)))
  return {
    scan,
    recipe: { size: grid.size, voxel: grid.voxel, units: 'mu' as const },
    truth: { grid, axes: PATIENT_AXES, values: truth },
    errorOf,
  }
}
