import { range, sum } from '../../core/base/numbers'
import { resolveSettings } from '../../core/base/settings'
import { evenAngles } from '../../core/data/phantoms/simulate'
import { finished } from '../../core/data/progress'
import { posesOf } from '../../core/geometry/geometry'
import { planProjection } from '../../core/geometry/projection-plan'
import { findMethod } from '../../core/methods'
import { referenceColumns } from './float64-device'
import { lowDoseScan, type Dose } from './low-dose'
import { referenceFit } from './reference-fit'
import { problemOf, scanner } from './scans'

/** Noisy counts of a few large voxels, to hold a whole method, with no penalty, against its likelihood in float64. */
export async function voxelCounts(truth: readonly number[], dose: Dose) {
  const edge = Math.sqrt(truth.length)
  const grid = { size: [edge, edge, 1], voxel: [120 / edge, 120 / edge, 1], centre: [0, 0, 0] } as const
  const [geometry, angles] = [scanner({ type: 'parallel', columns: 16, pixelSize: [12, 1] }), evenAngles(20, 180)]
  const columns = referenceColumns(planProjection(geometry, posesOf(geometry, angles), grid))
  const project = (image) => columns[0].map((_, ray) => sum(columns.map((column, j) => column[ray] * image[j])))
  const lines = range(20).map((view) => Float32Array.from(project(truth).slice(16 * view, 16 * (view + 1))))
  const { scan, views } = await lowDoseScan([], geometry, angles, { ...dose, lines })
  const counts = views.flatMap((view) => [...view])

  /** Without the engine, which would widen the grid. */
  async function imageBy(device, name, given) {
    const method = findMethod(name)
    const settings = resolveSettings(method.settings, { strength: 0, trust: 1e9, ...given })
    const [image] = await finished(method.run(problemOf(device, scan, grid), settings))
    return await image.values.read()
  }
  const minimiser = (costOf: (line: number, count: number) => number, lowest: number) =>
    referenceFit({
      columns,
      slopeOf: (line, ray) => (costOf(line + 1e-5, counts[ray]) - costOf(line - 1e-5, counts[ray])) / 2e-5,
      mostCurvature: () => 3 * dose.photons,
      ...{ pairs: [], beta: 0, delta: 1, lowest, iterations: 500 },
    })
  return { counts, project, imageBy, minimiser }
}
