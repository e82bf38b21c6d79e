import type { Device } from './device/device'
import { jobScope } from './device/job-scope'
import { downloadVolume } from './device/layout'
import { describeRun, geometryRecord } from './engine/describe'
import { prepareScan, scanWarnings, withBeams, type EngineSettings } from './engine/prepare'
import { shadowOf } from './engine/shadow'
import { checkUnits, toUnit, waterMuIn } from './engine/units'
import { watch } from './engine/watch'
import { workingGrid } from './engine/working-grid'
import { InputError } from './errors'
import { abs } from './formula/value'
import { chooseGrid } from './geometry/default-grid'
import { fieldRadius } from './geometry/field-of-view'
import { PATIENT_AXES } from './geometry/grid'
import { resampleOnto } from './geometry/resample'
import type { JobProgress, Recipe } from './job'
import { findMethod } from './methods'
import { resolveSettings, type Settings } from './methods/settings'
import type { Result, ResultMap } from './result/result'
import type { Scan } from './scan/scan'

/** How far past the field of view an iterative method may put an object that sticks out of it. */
const TRUNCATED_REACH = 1.3

/** The whole way from a scan to named maps. The app and the command line both run this. */
export async function* reconstruct(
  source: Scan,
  recipe: Recipe,
  anyDevice: Device,
): AsyncGenerator<JobProgress, Result> {
  const started = Date.now()
  using device = jobScope(anyDevice, recipe.memoryMiB)
  const method = findMethod(recipe.method)
  const given = resolveSettings(method.settings, recipe.settings ?? {})
  const { waterMu: givenWater } = given as EngineSettings
  const used = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) as Settings
  const warnings = new Set<string>()
  const notes = {
    warn: (sentence: string) => void warnings.add(sentence),
    chose: (chosen: Settings) => void Object.assign(used, chosen),
  }

  const scan = prepareScan(withBeams(source, recipe.beams), method, given, notes)
  const wanted = chooseGrid(scan, recipe)
  const shadow = await shadowOf(scan)
  const water = { given: givenWater, ofScan: waterMuIn(scan, shadow) }
  checkUnits(recipe.units, (water.given ?? water.ofScan) !== undefined)
  scanWarnings(scan, shadow).forEach(notes.warn)
  const radius =
    fieldRadius(scan.geometry, scan.channels[0].angles) * (method.iterative && shadow.truncated ? TRUNCATED_REACH : 1)
  const working = method.iterative ? workingGrid(scan, wanted, shadow, radius) : { scan, grid: wanted }

  const cost: number[] = []
  const outcome = yield* watch(device, working.grid, method.run({ device, ...working, radius, ...notes }, given), cost)

  const maps: ResultMap[] = []
  for (const map of outcome) {
    const { values, ...label } = map
    if (!Number.isFinite(await device.sum((x) => abs(x.values), { values }))) {
      throw new InputError(
        `${method.name} did not converge on this scan. Check its geometry and kind of data, or use the default settings.`,
      )
    }
    const unit = toUnit(device, map, recipe.units, water)
    const solved = { grid: working.grid, axes: PATIENT_AXES, values: await downloadVolume(values) }
    const same = JSON.stringify(working.grid) === JSON.stringify(wanted)
    maps.push({ ...label, unit, ...(same ? solved : resampleOnto(solved, { grid: wanted, axes: PATIENT_AXES })) })
  }

  const beams = scan.channels.flatMap(({ beam }) => beam ?? [])
  return {
    maps,
    origin: scan.origin,
    derivation: `Reconstructed from ${scan.origin?.simulated ? 'simulated ' : ''}projections by ${describeRun(method, used)}.`,
    report: {
      method: method.name,
      device: device.backend.kind,
      input: scan.name,
      settings: used,
      geometry: geometryRecord(scan),
      beams: beams.length === scan.channels.length ? beams : undefined,
      waterMu: water.given ?? water.ofScan,
      cost,
      seconds: (Date.now() - started) / 1000,
      warnings: [...source.warnings(), ...warnings],
    },
  }
}
