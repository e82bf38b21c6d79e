import type { Warn } from '../../base/errors'
import { resolveSettings, type Values, type Setting, type Settings } from '../../base/settings'
import { checkRegion } from '../../corrections/calibration'
import type { Recipe } from '../../data/job'
import type { Scan } from '../../data/scan/scan'
import { fieldRadius } from '../../geometry/field-of-view'
import { withDenoising } from '../../methods/denoise/after-method'
import { ENGINE_SETTINGS } from '../../methods/shared/engine-settings'
import type { Method } from '../../methods/shared/method'
import type { Job } from '../job-frame'

export type EngineSettings = Partial<Values<typeof ENGINE_SETTINGS>>

export interface CtJob extends Job {
  readonly method: Method
  readonly recipe: Recipe
  /** The engine's own: corrections, channel and calibration. */
  readonly settings: EngineSettings
}

/** The corrections that a scanner's images can take. They have no detector, and are in HU already. */
export const IMAGE_CORRECTIONS: readonly string[] = ['linearise', 'metal', 'metalThreshold']

/** The settings less those that a scan projected from images has no use for. */
function settingsFor(scan: Scan, given: EngineSettings, warn: Warn): EngineSettings {
  if (!scan.projectedFrom) return given
  const unused = Object.entries<Setting>(ENGINE_SETTINGS).filter(
    ([key, { group }]) => group && !IMAGE_CORRECTIONS.includes(key),
  )
  for (const [key, setting] of unused) {
    const value = given[key as keyof EngineSettings]
    if (value !== false && value !== setting.default)
      warn(`“${setting.label}” needs raw projections, so it was left out.`)
  }
  return { ...given, ...Object.fromEntries(unused.map(([key]) => [key, undefined])) }
}

export function ctJob(job: Job, method: Method, recipe: Recipe, source: Scan): CtJob {
  const settings = { ...settingsFor(source, job.given as EngineSettings, job.notes.warn), ...method.implies }
  checkRegion('waterRegion', settings.waterRegion)
  checkRegion('airRegion', settings.airRegion)
  const knowsWater = settings.waterMu ?? (settings.calibrate || settings.waterRegion || settings.airRegion)
  const staysInMu = source.roughBeam && !recipe.beams?.every(Boolean) && !knowsWater
  return { ...job, method, recipe: staysInMu ? { ...recipe, units: recipe.units ?? 'mu' } : recipe, settings }
}

/** The job, with another method where its own finds that one suits the scan better. The report keeps the name asked for. */
export async function handedOver(job: CtJob, scan: Scan): Promise<CtJob> {
  const { device, method, given, notes } = job
  const radius = fieldRadius(scan.geometry, scan.channels[0].angles)
  const other = await method.handOver?.({ device, scan, radius, warn: notes.warn, chose: notes.chose }, given)
  if (!other) return job
  notes.record('method', { summary: other.reason, method: other.method.name })
  const taker = withDenoising(other.method)
  const shared = Object.entries(given).filter(([key]) => key in taker.settings)
  const chose = (chosen: Settings) =>
    notes.chose(Object.fromEntries(Object.entries(chosen).filter(([key]) => key in method.settings)))
  return {
    ...job,
    method: taker,
    given: resolveSettings(taker.settings, Object.fromEntries(shared)) as CtJob['given'],
    settings: { ...job.settings, ...Object.fromEntries(Object.keys(method.implies ?? {}).map((key) => [key, false])) },
    notes: { ...notes, chose },
  }
}
