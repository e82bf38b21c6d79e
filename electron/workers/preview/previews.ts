import type { DeviceChoice, JobProgress } from '../../../core/data/job'
import type { Result } from '../../../core/data/result/result'
import type { Backend } from '../../../core/device/backend'
import { Device } from '../../../core/device/device'
import { forecastFrom, type Previewed } from '../../../core/engine/preview/forecast'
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

interface Run {
  readonly key: string
  readonly sample: Sample
  readonly meter: Meter
  readonly steps?: AsyncGenerator<JobProgress, Result>
  seconds: number
  forecast?: PreviewAnswer['forecast']
  finished?: PreviewAnswer
}

/** Runs the latest preview on the CPU, a turn at a time, and forecasts the whole job from it. */
export class Previews {
  private readonly devices = new Map<DeviceChoice, Promise<Device>>()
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
    const cpu = await this.device('cpu')
    const sample = await this.previewSource.sample(question, cpu)
    const meter = new Meter(cpu.backend)
    const steps = typeof sample.job === 'function' ? sample.job(new Device(meter.backend)) : undefined
    this.run = { key, sample, meter, steps, seconds: 0 }
  }

  private async turn(run: Run, choice: DeviceChoice): Promise<PreviewAnswer> {
    const { sample, steps } = run
    const { coarse, across, place } = sample
    const started = performance.now()
    let step: IteratorResult<JobProgress, Result>
    do step = steps ? await steps.next() : { done: true, value: sample.job as Result }
    while (!step.done && performance.now() < started + TURN_MS)
    run.seconds += (performance.now() - started) / 1000

    if (step.done) {
      const { maps, report } = step.value
      const denoiser = isLearned(report) ? { path: report.settings.denoiseModel as string | undefined } : undefined
      const forecast = steps && (await this.forecast(run, choice, { share: 1, maps: maps.length, denoiser }))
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
    if (share > ENOUGH && run.seconds > 2) run.forecast ??= await this.forecast(run, choice, { share, maps: 1 })
    return {
      slice,
      unit: slice?.unit,
      place,
      share,
      settled: step.value.cost.length > 0,
      coarse,
      forecast: run.forecast,
    }
  }

  private async forecast({ meter, seconds, sample }: Run, choice: DeviceChoice, previewed: Omit<Previewed, 'seconds'>) {
    const devices = { cpu: await this.device('cpu'), chosen: await this.device(choice) }
    const forecast = await forecastFrom(
      meter,
      { ...previewed, seconds: seconds - (sample.reading?.seconds ?? 0) },
      sample.extent,
      devices,
    )
    return withinLimits(forecast, memoryLimits(devices.chosen.backend.kind), sample.extent.grid, sample.streams)
  }
}
