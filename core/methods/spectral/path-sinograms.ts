import { mean, range } from '../../base/numbers'
import type { Matrix } from '../../base/numerics/matrix'
import { materialsIn, type Basis } from '../../costs/basis'
import { combined } from '../../costs/operators/algebra'
import { SpectralModel } from '../../costs/spectral-model'
import type { Problem } from '../../data/problem'
import type { Projections, Scan } from '../../data/scan/scan'
import { together } from '../../device/array'
import { constant, exp, min, total } from '../../device/formula/value'
import { downloadView, uploadViews } from '../../device/layout'
import type { Beam } from '../../physics/beam'
import { detectedSpectrum } from '../../physics/detected-spectrum'
import { atCommonViews } from './common-views'
import { pathsOf } from './ray-solver'

/** Pixels that are solved at once, and pixels that are kept so that each component need not solve them again. */
const BATCH_PIXELS = 2 ** 17
const KEPT_PIXELS = 2 ** 26

/** Each channel's counts in air, or 1 for all where any is unknown. */
export const openCounts = ({ channels }: Scan): number[] =>
  channels.map(({ openBeam }) => (openBeam && channels.every((other) => other.openBeam) ? mean(openBeam) : 1))

/**
 * The scan decomposed ray by ray: for each component its path lengths in mm, which reconstruct to its image. With a
 * `mixture`, each row of it gives one sinogram instead, of Σ row · path lengths. Views are solved as they are read.
 * Only the two effects are kept from going negative: clipping a material's noise would bias it, and fat is rightly
 * water less some iodine.
 */
export function pathSinograms(
  { device, scan }: Pick<Problem, 'device' | 'scan'>,
  beams: readonly Beam[],
  basis: Basis,
  mixture?: Matrix,
): Projections[] {
  const { geometry } = scan
  const channels = atCommonViews(scan)
  const [{ angles }] = channels
  const materials = materialsIn(basis)
  const spectra = beams.map((beam) => detectedSpectrum(beam, geometry, { materials }))
  const curves = basis.map(({ mu }) => mu)
  const open = openCounts(scan)
  const pixels = geometry.rows * geometry.columns
  const batchViews = Math.ceil(BATCH_PIXELS / pixels)

  /** Indexed sinogram, view. */
  async function solve(first: number): Promise<Float32Array[][]> {
    const views = range(Math.min(batchViews, angles.length - first)).map((index) => first + index)
    using models = together(spectra.map((spectrum) => new SpectralModel(device, spectrum, curves)))
    const uploaded = []
    for (const channel of channels) {
      uploaded.push(await uploadViews(device, geometry, views, (view) => channel.lineIntegrals(view)))
    }
    using integrals = together(uploaded)
    using solved = together(
      device.mapMany(
        (x) => {
          // With as many channels as components the solution is exact, and weights would only cost precision.
          const counts = x.integrals.map((integral, c) =>
            channels.length > basis.length ? exp(min(integral, 20).negated()).times(x.open[c]) : constant(1),
          )
          const weights = counts.map((count) => count.over(total(counts)))
          const paths = pathsOf({ ...x, models, weights }, materials.length === 0)
          return x.mixture?.map((row) => combined(row, paths)) ?? paths
        },
        {
          integrals: [...integrals],
          tables: models.map(({ tables }) => tables),
          open,
          mixture,
        },
      ),
    )
    return await Promise.all(solved.map((paths) => Promise.all(views.map((_, index) => downloadView(paths, index)))))
  }

  const batches = new Map<number, Promise<Float32Array[][]>>()
  function batchAt(first: number): Promise<Float32Array[][]> {
    const batch = batches.get(first) ?? solve(first)
    batches.set(first, batch)
    for (const oldest of batches.keys()) {
      if (oldest !== first && batches.size * batchViews * pixels * basis.length > KEPT_PIXELS) batches.delete(oldest)
    }
    return batch
  }
  return range((mixture ?? basis).length).map((index) => ({
    angles,
    sequential: true,
    lineIntegrals: async (view) => (await batchAt(view - (view % batchViews)))[index][view % batchViews].slice(),
  }))
}
