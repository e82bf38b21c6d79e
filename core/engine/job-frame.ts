import { resolveSettings, type Schema, type Values } from '../base/settings'
import type { Log } from '../corrections/correction'
import type { JobProgress, Recipe } from '../data/job'
import type { Notes } from '../data/problem'
import { markedIfLossy } from '../data/result/lossy'
import type { Report, Result } from '../data/result/result'
import type { Device } from '../device/device'
import { jobScope } from '../device/job-scope'
import type { MethodDescription } from '../methods/shared/method'
import { describeRun } from './describe'
import { takeNotes } from './notes'

/** A job on its way. It yields progress, and is resumed with `true` to stop and keep its image. */
export type Running<Outcome = Result> = AsyncGenerator<JobProgress, Outcome>

/** What every kind of job works with. */
export interface Job<S extends Schema = Schema> {
  /** Its arrays are freed when the job ends. */
  readonly device: Device
  /** The recipe's settings, checked, with their defaults. */
  readonly given: Values<S>
  /** Takes warnings, chosen settings and the corrections' records for the report. */
  readonly notes: Log & Notes
  /** One for each iteration so far. */
  readonly cost: number[]
  readonly started: number
}

/** What a job hands back. The frame adds the method, device, settings, costs, time and warnings. */
export interface Outcome extends Pick<Result, 'maps' | 'origin' | 'part'> {
  /** The start of the result's derivation, which goes on with "by" and the method. */
  readonly madeFrom: string
  readonly report: Pick<
    Report,
    'input' | 'geometry' | 'trajectory' | 'beams' | 'waterMu' | 'basis' | 'frames' | 'beds' | 'scatter'
  >
  /** What the reader said of the input. These come before the job's own warnings. */
  readonly inputWarnings?: readonly string[]
}

/** The one frame of CT, PET, images and decomposition: it checks the settings, keeps the clock and writes the report. */
export async function* runJob<S extends Schema>(
  method: MethodDescription<S>,
  recipe: Pick<Recipe, 'settings' | 'centre'>,
  anyDevice: Device,
  work: (job: Job<S>) => Running<Outcome>,
): Running {
  const started = Date.now()
  using device = jobScope(anyDevice)
  const given = resolveSettings(method.settings, recipe.settings ?? {})
  const { notes, settings, warnings, corrections } = takeNotes(given)
  const cost: number[] = []
  const outcome = yield* work({ device, given, notes, cost, started })
  const { maps, origin, part, madeFrom, report, inputWarnings = [] } = outcome
  return markedIfLossy({
    maps,
    origin,
    ...(part && { part }),
    derivation: `${madeFrom} by ${describeRun(method, settings)}.`,
    report: {
      method: method.name,
      device: device.backend.kind,
      ...report,
      settings,
      ...(recipe.centre && { centre: recipe.centre }),
      corrections: corrections(),
      cost,
      seconds: (Date.now() - started) / 1000,
      warnings: [...inputWarnings, ...warnings],
    },
  })
}
