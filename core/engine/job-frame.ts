import { defined } from '../base/records'
import { resolveSettings, type Schema, type Settings, type Values } from '../base/settings'
import type { Log } from '../corrections/correction'
import type { JobProgress, Recipe } from '../data/job'
import type { Notes } from '../data/problem'
import type { CorrectionRecord, Report, Result } from '../data/result/result'
import type { Device } from '../device/device'
import { jobScope } from '../device/job-scope'
import type { MethodDescription } from '../methods/shared/method'
import { describeRun } from './describe'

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
export interface Outcome extends Pick<Result, 'maps' | 'origin'> {
  /** The start of the result's derivation, which goes on with "by" and the method. */
  readonly madeFrom: string
  readonly report: Pick<Report, 'input' | 'geometry' | 'trajectory' | 'beams' | 'waterMu' | 'basis'>
  /** What the reader said of the input. These come before the job's own warnings. */
  readonly inputWarnings?: readonly string[]
}

function takeNotes(given: Readonly<Record<string, unknown>>) {
  const settings = defined(given) as Settings
  const warnings = new Set<string>()
  const records = new Map<string, CorrectionRecord | (() => CorrectionRecord)>()
  const notes: Log & Notes = {
    warn: (sentence) => void warnings.add(sentence),
    chose: (chosen) => void Object.assign(settings, chosen),
    record: (setting, record) => void records.set(setting, record),
  }
  const corrections = () =>
    Object.fromEntries([...records].map(([key, record]) => [key, typeof record === 'function' ? record() : record]))
  return { notes, settings, warnings, corrections }
}

/** The one frame of CT, PET, images and decomposition: it checks the settings, keeps the clock and writes the report. */
export async function* runJob<S extends Schema>(
  method: MethodDescription<S>,
  recipe: Pick<Recipe, 'settings'>,
  anyDevice: Device,
  work: (job: Job<S>) => Running<Outcome>,
): Running {
  const started = Date.now()
  using device = jobScope(anyDevice)
  const given = resolveSettings(method.settings, recipe.settings ?? {})
  const { notes, settings, warnings, corrections } = takeNotes(given)
  const cost: number[] = []
  const { maps, origin, madeFrom, report, inputWarnings = [] } = yield* work({ device, given, notes, cost, started })
  const corrected = corrections()
  return {
    maps,
    origin,
    derivation: `${madeFrom} by ${describeRun(method, settings)}.`,
    report: {
      method: method.name,
      device: device.backend.kind,
      ...report,
      settings,
      ...(Object.keys(corrected).length > 0 && { corrections: corrected }),
      cost,
      seconds: (Date.now() - started) / 1000,
      warnings: [...inputWarnings, ...warnings],
    },
  }
}
