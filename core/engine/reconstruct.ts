import { InputError } from '../base/errors'
import { sum } from '../base/numbers'
import { resolveSettings } from '../base/settings'
import { checkRegion } from '../corrections/calibration'
import { putMetalBack, withoutMetal } from '../corrections/metal'
import { checkUnits, waterMuIn } from '../corrections/units'
import type { JobProgress, Recipe } from '../data/job'
import type { Steps } from '../data/problem'
import { during } from '../data/progress'
import type { Result, ResultMap } from '../data/result/result'
import { chooseGrid } from '../data/scan/default-grid'
import { objectSupportOf } from '../data/scan/object-support'
import { remembered } from '../data/scan/sample'
import type { Scan } from '../data/scan/scan'
import type { Device } from '../device/device'
import { jobScope } from '../device/job-scope'
import { checkFits } from '../device/paging/memory-budget'
import { isTomosynthesis } from '../geometry/field-of-view'
import type { Grid } from '../geometry/grid'
import { alongPatientAxes, inPatient, inScanner } from '../geometry/patient-position'
import { helixEndWarnings, trajectoryOf } from '../geometry/trajectory'
import { findMethod } from '../methods'
import { correctedPart } from './ct/corrected-part'
import { extentOf } from './ct/extent'
import { calibrates, deliver, fetchMaps } from './ct/maps'
import { geometryAfter } from './ct/needed-part'
import { scanWarnings, settingsFor, withBeams, withChannels, type EngineSettings } from './ct/prepare-scan'
import { inSlabs, budgetForSlabs } from './ct/slabs'
import { alignedScan, wholeScan } from './ct/whole-scan'
import { workingGrid } from './ct/working-grid'
import { describeRun, geometryRecord } from './describe'
import { takeNotes } from './notes'
import { watch } from './watch'

/** Slices that a denoising model may look at on either side of its own. */
const DENOISER_REACH = 8

/** The whole way from a scan to named maps. The app and the command line both run this. */
export async function* reconstruct(
  source: Scan,
  recipe: Recipe,
  anyDevice: Device,
): AsyncGenerator<JobProgress, Result> {
  const started = Date.now()
  using device = jobScope(anyDevice)
  const method = findMethod(recipe.method)
  const given = resolveSettings(method.settings, recipe.settings ?? {})
  const { notes, settings: used, warnings, corrections } = takeNotes(given)
  const settings = settingsFor(source, given as EngineSettings, notes.warn)
  checkRegion('waterRegion', settings.waterRegion)
  checkRegion('airRegion', settings.airRegion)

  const chosen = withChannels(withBeams(source, recipe.beams), method, settings, notes)
  const stated = await alignedScan(chosen, settings, notes)
  const whole = await wholeScan(stated, settings, notes)
  const { angles } = whole.channels[0]
  const { patientPosition: position } = whole.geometry
  if (settings.metal && isTomosynthesis(whole.geometry, angles))
    throw new InputError('A narrow arc cannot show where metal lies. Switch metal correction off.')
  const wanted = chooseGrid({ ...whole, geometry: geometryAfter(whole, settings) }, inScanner(recipe, position))
  const budget = method.iterative ? undefined : budgetForSlabs(device, wanted)
  const scan = await correctedPart(whole, wanted, method.iterative, settings, notes)

  // Water's value comes from all of the scan, so that a few slices read the same HU as they do in the whole.
  const typical = async () =>
    (await remembered(chosen.channels[0], ['support', settings.crop, settings.openBeam], () => objectSupportOf(whole)))
      .typical
  const waterMu = await waterMuIn(scan, typical)
  checkUnits(recipe.units, calibrates(settings) || (settings.waterMu ?? waterMu) !== undefined)
  const support = await objectSupportOf(scan)
  const { field, reach, truncated } = extentOf(scan, support, Boolean(settings.truncation), notes)
  scanWarnings({ ...scan, channels: whole.channels }, support, truncated).forEach(notes.warn)
  helixEndWarnings(whole.geometry, angles, wanted).forEach(notes.warn)

  const radius = method.iterative ? reach : field
  const common = { device, radius, truncated, warn: notes.warn, chose: notes.chose }
  const working = (scan: Scan, grid: Grid) =>
    method.iterative ? workingGrid(scan, grid, support, radius) : { scan, grid }
  const placement = alongPatientAxes(inPatient(wanted, position))
  const { grid, scan: solved } = working(scan, wanted)
  const rays = solved.geometry.rows * solved.geometry.columns * sum(solved.channels.map(({ angles }) => angles.length))
  const solvedOn = (asked: Grid) => working(scan, { ...wanted, ...inScanner(asked, position) }).grid
  if (!budget) checkFits(device.budget, placement.grid, solvedOn, method.iterative ? 4 * rays : 0)
  const delivery = { method: method.name, grid, position, wanted: placement, units: recipe.units, settings, waterMu }

  async function* makeMaps(): Steps<ResultMap[]> {
    const share = !settings.metal ? 0 : method.iterative ? 0.2 : 0.85
    const scale = { water: settings.waterMu ?? waterMu, thresholdHu: settings.metalThreshold }
    const cleared = settings.metal
      ? yield* during(0, share, withoutMetal({ ...common, scan, radius: reach }, scale, notes))
      : { scan }
    async function* solve(scan: Scan, asked: Grid): Steps {
      const problem = { ...common, ...working(scan, asked), partOf: budget && wanted }
      const maps = yield* method.run(problem, given)
      if (cleared.metal) putMetalBack(device, maps, problem.grid, cleared.metal)
      return maps
    }
    const overlap = 'denoise' in given && given.denoise ? DENOISER_REACH : 0
    return budget
      ? yield* during(share, 1, inSlabs({ device, budget, delivery, overlap, solve }, cleared.scan))
      : fetchMaps(device, yield* during(share, 1, solve(cleared.scan, wanted)), delivery)
  }
  const cost: number[] = []
  const result = deliver(yield* watch(device, grid, makeMaps(), cost, position), delivery, notes)

  const beams = scan.channels.flatMap(({ beam }) => beam ?? [])
  const outdated = stated.alignment !== source.alignment && source.alignment?.summary
  const { origin } = scan
  return {
    maps: result.maps,
    origin: position ? { ...origin, attributes: { ...origin?.attributes, PatientPosition: position } } : origin,
    derivation: `Reconstructed from ${origin?.simulated ? 'simulated ' : ''}projections by ${describeRun(method, used)}.`,
    report: {
      method: method.name,
      device: device.backend.kind,
      input: scan.name,
      settings: used,
      geometry: geometryRecord(stated),
      trajectory: source.projectedFrom ? undefined : trajectoryOf(whole.geometry, angles),
      corrections: corrections(),
      beams: beams.length === scan.channels.length ? beams : undefined,
      waterMu: result.waterMu,
      cost,
      seconds: (Date.now() - started) / 1000,
      warnings: [...source.warnings().filter((sentence) => sentence !== outdated), ...warnings],
    },
  }
}
