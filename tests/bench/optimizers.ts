import { ImagePrior } from '../../core/costs/image-prior'
import { PenalisedFit } from '../../core/costs/penalised-fit'
import { quickSubsetCount } from '../../core/costs/subsets'
import { finished } from '../../core/data/progress'
import type { Backend } from '../../core/device/backend'
import { Device } from '../../core/device/device'
import { viewCount } from '../../core/geometry/projection-plan'
import { curvatureBound, dataTermOf, fitRays } from '../../core/solvers/fit-rays'
import { OPTIMIZERS } from '../../core/solvers/gradient'
import { openBackend } from '../../electron/engine/open-backend'
import { SMOOTH_PROBLEMS } from '../support/smooth-problems'
import { printTable } from './measure'

/** Shares of the way from the start's cost to the lowest that are still left. */
const TARGETS = [1e-2, 1e-3]
/** Projections of all views, forward or back, after which an optimiser is given up. */
const BUDGET = 160

/** The same back end, counting the views that it projects. */
function counting(backend: Backend, counter: { views: number }): Backend {
  return new Proxy(backend, {
    get: (target, name) =>
      typeof target[name] !== 'function'
        ? target[name]
        : (...args) => {
            if (name === 'forward' || name === 'back') counter.views += viewCount(args[0])
            return target[name](...args)
          },
  })
}

async function race(device: Device, counter: { views: number }, make: (typeof SMOOTH_PROBLEMS)[string]) {
  const { problem, start, dataIn, penalty, unbounded } = await make(device)
  const { angles } = problem.scan.channels[0]
  const whole = await dataIn(1)
  const prior = new ImagePrior(device, curvatureBound(problem, whole.cost, whole.subsets), penalty, unbounded)
  const cost = new PenalisedFit(device, dataTermOf(whole.cost, whole.subsets[0]), prior)
  async function costOf(image) {
    using allowed = prior.allowed(device.copy(image))
    using point = await cost.at([allowed])
    return point.value
  }
  const fit = (data, options) =>
    fitRays(problem, device.copy(start), data, { penalty, unbounded, tolerance: 0, ...options })
  const [first, lowest] = [
    await costOf(start),
    await costOf(await finished(fit(whole, { optimizer: 'lbfgs', iterations: 150 }))),
  ]

  const names = ['subsets', ...Object.keys(OPTIMIZERS)].filter((name) => name !== 'coordinate' || start.shape[2] === 1)
  const cells = new Map<string, string[]>()
  for (const optimizer of names) {
    const data = optimizer === 'subsets' ? await dataIn(quickSubsetCount(problem)) : whole
    const reached: string[] = []
    let [seconds, views, since] = [0, 0, performance.now()]
    counter.views = 0
    for await (const step of fit(data, { optimizer, iterations: optimizer === 'coordinate' ? 12 : BUDGET / 2 })) {
      if (step.cost === undefined) continue
      // Subsets know their cost only roughly, so it is measured for all, off the clock.
      ;[seconds, views] = [seconds + (performance.now() - since) / 1000, views + counter.views]
      const left = ((await costOf(step.image)) - lowest) / (first - lowest)
      while (left <= TARGETS[reached.length])
        reached.push(`${seconds.toFixed(2)} (${Math.round(views / angles.length)})`)
      if (reached.length === TARGETS.length) break
      ;[counter.views, since] = [0, performance.now()]
    }
    cells.set(
      optimizer,
      TARGETS.map((_, k) => reached[k] ?? `> ${seconds.toFixed(2)}`),
    )
  }
  return cells
}

export async function optimizers() {
  for (const [title, make] of Object.entries(SMOOTH_PROBLEMS)) {
    const counter = { views: 0 }
    const device = new Device(counting(await openBackend('cpu'), counter))
    const cells = await race(device, counter, make)
    printTable(`${title}: seconds (projections) from FBP, on ${device.backend.name}`, [
      ['Optimiser', ...TARGETS.map((share) => `To ${100 * share}% of the excess cost`)],
      ...[...cells].map(([name, times]) => [name, ...times]),
    ])
    await device.backend.close()
  }
}
