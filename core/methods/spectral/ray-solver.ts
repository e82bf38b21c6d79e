import { range } from '../../base/numbers'
import { combined, solveSymmetric } from '../../costs/operators/algebra'
import type { SpectralModel, SpectralTables } from '../../costs/spectral-model'
import type { Traced } from '../../device/bind'
import { abs, constant, log, max, ratioOrZero, repeat, select, total, type Value } from '../../device/formula/value'

/** One ray, as a formula sees it. There is an entry for each channel. */
export interface MeasuredRay {
  readonly models: readonly SpectralModel[]
  readonly tables: readonly Traced<SpectralTables>[]
  readonly integrals: readonly Value[]
  /** They sum to 1. */
  readonly weights: readonly Value[]
}

const EDGE_STEPS = 3
const NEWTON_STEPS = 6

/** No step changes a component's line integral by more than this, so that a ray with no solution stays finite. */
const MAX_STEP = 4

/** The mean square error of a line integral that counts as solved. */
const SOLVED = 1e-6

/** For each channel: measured less modelled line integral, and the model's slopes by path length. */
function errorsAt({ models, tables, integrals }: MeasuredRay, paths: readonly Value[]) {
  return models.map((model, c) => {
    const { transmission, slopes } = model.withSlopes(tables[c], paths)
    return { error: integrals[c].plus(log(transmission)), slopes: slopes.map((one) => ratioOrZero(one, transmission)) }
  })
}

function misfitAt({ models, tables, integrals, weights }: MeasuredRay, paths: readonly Value[]): Value {
  const errors = models.map((model, c) => integrals[c].plus(log(model.transmission(tables[c], paths))))
  return total(errors.map((error, c) => error.squared().times(weights[c])))
}

/** Gauss-Newton in the components that are `free`, which is Newton's method where there are as many channels. */
function fitted(ray: MeasuredRay, start: readonly Value[], free: readonly number[], steps: number): Value[] {
  const whole = (moving: Value[]) => start.map((path, m) => moving[free.indexOf(m)] ?? path)
  const initial = free.map((m) => start[m])
  const pass = (moving: Value[]) => {
    const rows = errorsAt(ray, whole(moving))
    const columns = free.map((m) => rows.map(({ slopes }) => slopes[m]))
    const weighted = columns.map((column) => column.map((slope, c) => slope.times(ray.weights[c])))
    const errors = rows.map(({ error }) => error)
    const step = solveSymmetric(
      weighted.map((a) => columns.map((b) => combined(a, b))),
      weighted.map((a) => combined(a, errors)),
    )
    if (free.length === 1) return [moving[0].plus(step[0])]
    const length = step.map((change, i) => abs(change.times(total(weighted[i])))).reduce((a, b) => max(a, b))
    return moving.map((path, i) => path.plus(step[i].over(max(length.over(MAX_STEP), 1))))
  }
  return whole(repeat(steps, initial, pass))
}

/**
 * Alvarez and Macovski's decomposition: the path lengths a of the components that explain a ray's line integrals P.
 *
 *     f_c = P_c + ln Σ_E s_c(E) exp(-⟨μ(E), a⟩),   a ← a + (JᵀWJ)⁻¹ JᵀW f
 *
 * s_c is channel c's spectrum, of sum 1, μ the components' attenuations, J = -∂f/∂a, and W the channels' weights. With
 * two channels these are (14) to (16) of Di Schiavi Trotta and others. Where noise leaves no solution, or with
 * `nonnegative` a negative one, it gives the best fit by a single component.
 */
export function pathsOf(ray: MeasuredRay, nonnegative: boolean): Value[] {
  const components = range(ray.models[0].basis.length)
  const empty = components.map(() => constant(0))
  const edge = components
    .map((m) => fitted(ray, empty, [m], EDGE_STEPS).map((path) => (nonnegative ? max(path, 0) : path)))
    .map((paths) => ({ paths, misfit: misfitAt(ray, paths) }))
    .reduce((best, next) => ({
      paths: best.paths.map((path, m) => select(next.misfit.below(best.misfit), next.paths[m], path)),
      misfit: select(next.misfit.below(best.misfit), next.misfit, best.misfit),
    }))
  const paths = fitted(ray, edge.paths, components, NEWTON_STEPS)
  const allowed = ray.models.length === components.length ? SOLVED : edge.misfit.plus(SOLVED)
  const tests = [misfitAt(ray, paths).atMost(allowed), ...(nonnegative ? paths.map((path) => path.atLeast(0)) : [])]
  const accepted = tests.reduce((all, test) => all.times(test))
  return paths.map((path, m) => select(accepted, path, edge.paths[m]))
}
