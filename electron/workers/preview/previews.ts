import type { DeviceChoice, JobProgress } from '../../../core/data/job'
import type { Result } from '../../../core/data/result/result'
import type { Backend } from '../../../core/device/backend'
import { Device } from '../../../core/device/device'
import { forecastFrom, secondsOf, type Previewed, type Lap } from '../../../core/engine/preview/forecast'
import { Meter } from '../../../core/engine/preview/meter'
import { middleOf } from '../../../core/engine/preview/pictures'
import { withinLimits } from '../../../core/engine/preview/within-limits'
import { isLearned } from '../../../core/methods/denoise/settings'
import { memoryLimits } from '../../engine/memory-limits'
import type { PreviewAnswer } from '../../shared/packet'
import type { Question } from '../tasks/examine'
import type { Sample, PreviewSource } from './preview-source'

/** A preview works this long before it shows what it has, and lets other questions in. */
const TURN_MS = 350

/** An unfinished preview is a sound basis for a forecast from here on. */
const ENOUGH = 0.2

const SHORT_SECONDS = 0.8

interface Run {
  readonly key: string
  readonly sample: Sample
  readonly meter: Meter
  readonly steps?: AsyncGenerator<JobProgress, Result>
  readonly laps: Lap[]
  forecast?: PreviewAnswer['forecast']
  finished?: PreviewAnswer
}

/** Runs the latest preview on the CPU, a turn at a time, and forecasts the whole job from it. */
export class Previews {
  private readonly devices = new Map<DeviceChoice, Promise<Device>>()
  private readonly warm = new Set<string>()
  private run?: Run

  constructor(
    private readonly previewSource: PreviewSource,
    private readonly openBackend: (choice: DeviceChoice) => Promise<Backend>,
  ) {}

  async advance(question: Question & { kind: 'preview' }): Promise<PreviewAnswer> {
    const key = JSON.stringify({ ...question, partner: question.partner?.listing?.entry.id })
    if (this.run?.key !== key) await this.begin(key, question)
    const run = this.run!
    try {
      return run.finished ?? (await this.turn(run, question.device))
    } catch (error) {
      this.run = undefined
      throw error
    }
  }

  private device(choice: DeviceChoice): Promise<Device> {
    const open = async () => {
      const backend = await this.openBackend(choice)
      return choice !== 'cpu' && backend.kind === 'cpu'
        ? backend.close().then(() => this.device('cpu'))
        : new Device(backend)
    }
    const device = this.devices.get(choice) ?? open()
    this.devices.set(choice, device)
    return device
  }

  private async begin(key: string, question: Question & { kind: 'preview' }): Promise<void> {
    // Returning from a job frees its arrays.
    await this.run?.steps?.return(undefined as never)
    this.run = undefined
    this.run = await this.start(key, await this.previewSource.sample(question, await this.device('cpu')))
  }

  private async start(key: string, sample: Sample): Promise<Run> {
    const meter = new Meter((await this.device('cpu')).backend)
    const steps = typeof sample.job === 'function' ? sample.job(new Device(meter.backend)) : undefined
    return { key, sample, meter, steps, laps: [] }
  }

  /** A method's first run is mostly its compilation, which a long series would multiply. So a short one is timed again. */
  private async warmed(run: Run, method: string): Promise<Run> {
    const isCold = !this.warm.has(method)
    this.warm.add(method)
    if (!isCold || run.sample.extent.repeats === undefined || secondsOf(run.laps) > SHORT_SECONDS) return run
    const again = await this.start(run.key, run.sample)
    while (!(await this.lap(again)).done);
    return again
  }

  private async lap({ sample, steps, meter, laps }: Run): Promise<IteratorResult<JobProgress, Result>> {
    if (!steps) return { done: true, value: sample.job as Result }
    const clock = () => performance.now() / 1000 - (sample.reading?.seconds ?? 0)
    const [started, onDevice] = [clock(), meter.seconds]
    const step = await steps.next()
    const seconds = Math.max(clock() - started, 0)
    const shows = !step.done && step.value.slice !== undefined
    laps.push({ seconds, onHost: Math.max(seconds - (meter.seconds - onDevice), 0), shows })
    return step
  }

  private async turn(run: Run, choice: DeviceChoice): Promise<PreviewAnswer> {
    const { sample, steps } = run
    const { coarse, across, place } = sample
    const started = performance.now()
    let step: IteratorResult<JobProgress, Result>
    do step = await this.lap(run)
    while (!step.done && performance.now() < started + TURN_MS)

    if (step.done) {
      const { maps, report } = step.value
      const denoiser = isLearned(report) ? { path: report.settings.denoiseModel as string | undefined } : undefined
      const forecast =
        steps &&
        (await this.forecast(await this.warmed(run, report.method), choice, { share: 1, maps: maps.length, denoiser }))
      const [{ unit, axes }] = maps
      const shown = { slice: middleOf(maps[0], across, place?.inSample), unit, axes: across === 'z' ? axes : undefined }
      return (run.finished = {
        ...shown,
        share: 1,
        grid: sample.extent.grid,
        place,
        coarse,
        forecast,
        warnings: report.warnings,
      })
    }
    const share = Math.min(step.value.done / step.value.total, 0.99)
    const slice = across === 'z' ? await step.value.slice?.(place?.inSample) : undefined
    if (share > ENOUGH && secondsOf(run.laps) > 2) run.forecast ??= await this.forecast(run, choice, { share, maps: 1 })
    return {
      slice,
      unit: slice?.unit,
      place,
      share,
      settled:
        step.value.cost.length > 0 || (slice?.finished !== undefined && slice.finished.index === place?.inSample),
      coarse,
      forecast: run.forecast,
    }
  }

  private async forecast({ meter, laps, sample }: Run, choice: DeviceChoice, previewed: Omit<Previewed, 'laps'>) {
    const devices = { cpu: await this.device('cpu'), chosen: await this.device(choice) }
    const forecast = await forecastFrom(meter, { ...previewed, laps }, sample.extent, devices)
    return withinLimits(forecast, memoryLimits(devices.chosen.backend.kind), sample.extent.grid, sample.streams)
  }
}
