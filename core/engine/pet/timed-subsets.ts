import { range } from '../../base/numbers'
import type { BackgroundAt } from '../../corrections/pet/timed-background'
import type { EventBatch, EventSubset } from '../../costs/pet/problem'
import { eventProjector, withResolution } from '../../costs/pet/system'
import { interleavedViews } from '../../costs/subsets'
import { dealtBlocks } from '../../data/pet/event-stream'
import type { EventBlock, EventList } from '../../data/pet/events'
import { uploadViewGroup } from '../../data/pet/view-groups'
import { together } from '../../device/array'
import { volumeShape, type Device } from '../../device/device'
import type { Grid } from '../../geometry/grid'
import { eventGeometry, wholeWindow } from '../../geometry/pet/event-plan'
import { linePlanner } from '../../geometry/pet/line-plan'
import { fieldRadius, planeCount, type Scanner } from '../../geometry/pet/scanner'
import { binOfTime, MM_PER_PS, type TimeOfFlight } from '../../geometry/pet/time-of-flight'
import { sinogramSubset, unweightedProjector, VIEW_GROUPS } from './scanner-problem'

/** All that a timed scan's subsets are made from, but for its prompts. */
export interface TimedModel {
  readonly device: Device
  readonly grid: Grid
  readonly scanner: Scanner
  readonly timing: TimeOfFlight
  /** -1 where the prompts' times run the other way. */
  readonly sign: 1 | -1
  readonly resolution: number
  /** Efficiency times attenuation, for each bin. It holds for all of the bin's times. */
  readonly factors: Float32Array
  readonly backgroundAt: BackgroundAt
}

/** Groups of views with all of their time bins. The prompts are read one time bin at a time. */
export async function timeBinSubsets(model: TimedModel, read: (timeBin: number) => Float32Array, count: number) {
  const { device, grid, scanner, timing, factors, backgroundAt } = model
  const planes = planeCount(scanner)
  const planOf = linePlanner(scanner, grid, fieldRadius(scanner), timing)
  const groups = interleavedViews(scanner.views, count).map((views) => {
    const plan = planOf(views)
    const [counts, background, factors] = range(3).map(() => device.zeros(plan.sinogram))
    return { views, plan, arrays: { counts, background, factors } }
  })
  const length = scanner.bins * planes
  const [counts, background] = [new Float32Array(length), new Float32Array(length)]
  function fillView(prompts: Float32Array, view: number, time: number) {
    for (let line = view * scanner.bins, from = view * length, at = 0; at < length; line++) {
      for (let plane = 0; plane < planes; plane++, at++, from++) {
        counts[at] = factors[from] > 0 && prompts[from] > 0 ? prompts[from] : 0
        background[at] = factors[from] > 0 ? backgroundAt(line, plane, time) : 0
      }
    }
  }
  for (let time = 0; time < timing.bins; time++) {
    const prompts = read(model.sign > 0 ? time : timing.bins - 1 - time)
    for (const { views, arrays } of groups) {
      for (const [index, view] of views.entries()) {
        const offset = (index * timing.bins + time) * length
        fillView(prompts, view, time)
        arrays.counts.write(counts, offset)
        arrays.background.write(background, offset)
        arrays.factors.write(factors.subarray(view * length, (view + 1) * length), offset)
      }
    }
    await device.backend.finish()
  }
  return together(groups.map(({ plan, arrays }) => sinogramSubset(device, grid, plan, model.resolution, arrays)))
}

/** A block's events by rising line, so that one after another they meet the same voxels. Those that cannot count are dropped. */
function byLine({ scanner, timing, sign, factors, backgroundAt }: TimedModel, { count, bins, times }: EventBlock) {
  const planes = planeCount(scanner)
  const starts = new Int32Array(scanner.views * scanner.bins + 1)
  for (let at = 0; at < count; at++) starts[((bins[at] / planes) | 0) + 1]++
  for (let line = 1; line < starts.length; line++) starts[line] += starts[line - 1]
  const [sorted, places] = [new Int32Array(count), new Float32Array(count)]
  for (let at = 0; at < count; at++) {
    const to = starts[(bins[at] / planes) | 0]++
    sorted[to] = bins[at]
    places[to] = sign * times[at]
  }
  const [own, background] = [new Float32Array(count), new Float32Array(count)]
  for (let at = 0; at < count; at++) own[at] = factors[sorted[at]]
  let kept = 0
  for (let at = 0; at < count; at++) {
    const timeBin = binOfTime(timing, places[at])
    if (!(own[at] > 0 && timeBin >= 0 && timeBin < timing.bins)) continue
    const line = (sorted[at] / planes) | 0
    background[kept] = backgroundAt(line, sorted[at] - line * planes, timeBin)
    own[kept] = own[at]
    sorted[kept] = sorted[at]
    places[kept++] = MM_PER_PS * places[at]
  }
  const first = (values: Float32Array) => values.subarray(0, kept)
  return { bins: sorted.subarray(0, kept), places: first(places), factors: first(own), background: first(background) }
}

/** Of every line that could count, at any time in the window. */
async function windowSensitivity({ device, grid, scanner, timing, resolution, factors }: TimedModel) {
  const planOf = linePlanner(scanner, grid, fieldRadius(scanner), wholeWindow(timing))
  const sensitivity = device.zeros(volumeShape(grid))
  for (const views of interleavedViews(scanner.views, VIEW_GROUPS)) {
    using weights = uploadViewGroup(device, scanner, factors, views)
    unweightedProjector(device, grid, planOf(views), resolution).back(weights, sensitivity)
    await device.backend.finish()
  }
  return sensitivity
}

/** Equal shares of the events, which are read anew in each pass. */
export async function eventSubsets(model: TimedModel, list: EventList, count: number) {
  const { device, grid, scanner, timing, resolution } = model
  const geometry = eventGeometry(scanner, grid, fieldRadius(scanner), timing, list.binned)
  const sensitivity = await windowSensitivity(model)
  device.update(sensitivity, (x) => x.sensitivity.over(x.count), { sensitivity, count })

  function* batchesOf(subset: number): Generator<EventBatch> {
    for (const block of dealtBlocks(list, scanner, subset, count)) {
      const events = byLine(model, block)
      if (events.bins.length === 0) continue
      const lines = eventProjector(device, { ...geometry, bins: events.bins, places: events.places })
      using factors = device.zeros(lines.projectionShape).write(events.factors)
      using background = device.zeros(lines.projectionShape).write(events.background)
      yield { projector: withResolution(device, lines, geometry.lines, grid, resolution), factors, background }
    }
  }
  return together(
    range(count).map((subset): EventSubset & Disposable => ({
      sensitivity,
      batches: () => batchesOf(subset),
      [Symbol.dispose]: () => sensitivity[Symbol.dispose](),
    })),
  )
}
