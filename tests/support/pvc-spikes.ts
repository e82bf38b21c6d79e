import { range, sum } from '../../core/base/numbers'
import { seededRandom } from '../../core/base/random'
import { neighbourPairs, POTENTIALS, Roughness } from '../../core/costs/roughness'
import { poisson } from '../../core/data/phantoms/noise'
import { evenAngles } from '../../core/data/phantoms/simulate'
import { volumeShape, type Device } from '../../core/device/device'
import { posesOf } from '../../core/geometry/geometry'
import type { Grid } from '../../core/geometry/grid'
import { planProjection } from '../../core/geometry/projection-plan'
import { binShares, metricRoot, projectedStep, type PRECONDITIONERS } from '../../core/methods/spectral/linear-model'
import { attenuation } from '../../core/physics/attenuation'
import { effectiveEnergy, signalSpectrum } from '../../core/physics/beam-spectrum'
import { detectedSpectrum } from '../../core/physics/detected-spectrum'
import { fista } from '../../core/solvers/fista'
import { relativeGap } from './arrays'
import { scanner } from './scans'

const MATERIALS = ['PMMA', 'PVC']
const BEAMS = (
  [
    [10, 34],
    [35, 49],
    [50, 64],
    [65, 79],
    [80, 120],
  ] as const
).map(
  (window) =>
    ({ kVp: 120, anode: 'W', filters: [{ material: 'Al', mm: 2.5 }], detector: 'photon-counting', window }) as const,
)

/** The problem of Hu, Andersen and Nagy: PVC spikes in a disc of plexiglass, in five windows with their full spectra. */
export async function spikeProblem(device: Device, edge: number, views: number, spikeCount: number) {
  const random = seededRandom(1)
  const grid: Grid = { size: [edge, edge, 1], voxel: [20 / edge, 20 / edge, 1], centre: [0, 0, 0] }
  const geometry = scanner({ columns: edge, sourceToAxis: 30, sourceToDetector: 50, pixelSize: [40 / edge, 40 / edge] })
  const projector = device.projector(planProjection(geometry, posesOf(geometry, evenAngles(views)), grid))
  const places = range(edge * edge).map((at) =>
    [at % edge, Math.floor(at / edge)].map((index) => (2 * index + 1) / edge - 1),
  )
  const disc = Float32Array.from(places, ([x, y]) =>
    Math.hypot(x, y) < 0.9 ? 0.75 + 0.25 * Math.sin(3 * x) * Math.cos(2 * y) : 0,
  )
  const spikes = new Float32Array(disc.length)
  while (spikes.filter(Boolean).length < spikeCount) {
    const at = Math.floor(random() * disc.length)
    if (disc[at] > 0) spikes[at] = 0.5 + random() / 2
  }
  const truth = [disc, spikes]
  const paths = await Promise.all(
    truth.map((image) => projector.forward(device.zeros(volumeShape(grid)).write(image)).read()),
  )
  const signals = BEAMS.map((beam) => sum(signalSpectrum(beam).fluence))
  const open = signals.map((signal) => (1e6 * signal) / sum(signals))
  const counts = BEAMS.map((beam, k) => {
    const { energies, weights } = detectedSpectrum(beam, geometry, { materials: MATERIALS })
    const [first, second] = MATERIALS.map((name) => energies.map((keV) => attenuation(name, keV)))
    return paths[0].map((path, ray) =>
      poisson(
        random,
        open[k] * sum(weights.map((weight, e) => weight * Math.exp(-path * first[e] - paths[1][ray] * second[e]))),
      ),
    )
  })
  const upload = (values: Float32Array) => device.zeros(projector.projectionShape).write(values)
  const readings = BEAMS.map((beam) => MATERIALS.map((name) => attenuation(name, effectiveEnergy(beam))))
  const linear = {
    projector,
    readings,
    weights: counts.map(upload),
    data: counts.map((bin, k) => upload(bin.map((count) => Math.log(open[k] / count)))),
  }
  const shares = await binShares(device, linear.weights)
  const smoothing = { roughness: new Roughness(neighbourPairs(grid), POTENTIALS.quadratic), beta: 1e3, delta: 1 }

  /** From zero, with the card's weights: the maps and the cost at each of the listed iterations. */
  async function solve(kind: (typeof PRECONDITIONERS)[number], stops: number[]) {
    const images = truth.map(() => device.zeros(volumeShape(grid)))
    const step = await projectedStep(
      device,
      linear,
      [{ smoothing, sparsity: 0 }, { sparsity: 50 }],
      metricRoot(kind, readings, shares),
    )
    const found = []
    for await (const { done, cost } of fista(device, images, { step, iterations: stops.at(-1)! })) {
      if (!stops.includes(done)) continue
      const maps = await Promise.all(images.map((image) => image.read()))
      const errors = maps.map((map, m) => relativeGap(map, truth[m]))
      found.push({ maps, errors, cost: cost! })
    }
    return found
  }
  return { grid, truth, counts, linear, shares, solve }
}
