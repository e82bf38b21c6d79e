import { checkRegion } from './corrections/calibration'
import { putMetalBack, withoutMetal } from './corrections/metal'
import type { Device } from './device/device'
import { jobScope } from './device/job-scope'
import { correctedPart } from './engine/corrected-part'
import { describeRun, geometryRecord } from './engine/describe'
import { extentOf } from './engine/extent'
import { calibrates, deliver, fetchMaps } from './engine/maps'
import { geometryAfter } from './engine/needed-part'
import { takeNotes } from './engine/notes'
import { scanWarnings, settingsFor, withBeams, withChannels, type EngineSettings } from './engine/prepare'
import { shadowOf } from './engine/shadow'
import { inSlabs, roomForSlabs } from './engine/slabs'
import { checkUnits, waterMuIn } from './engine/units'
import { watch } from './engine/watch'
import { alignedScan, wholeScan } from './engine/whole-scan'
import { workingGrid } from './engine/working-grid'
import { InputError } from './errors'
import { chooseGrid } from './geometry/default-grid'
import { isTomosynthesis } from './geometry/field-of-view'
import type { Grid } from './geometry/grid'
import { alongPatientAxes, inPatient, inScanner } from './geometry/patient-position'
import { helixEndWarnings, trajectoryOf } from './geometry/trajectory'
import type { JobProgress, Recipe } from './job'
import { checkFits } from './large/room'
import { findMethod } from './methods'
import type { Steps } from './methods/method'
import { during } from './methods/progress'
import { resolveSettings } from './methods/settings'
import { sum } from './numbers'
import type { Result, ResultMap } from './result/result'
import { remembered } from './scan/sample'
import type { Scan } from './scan/scan'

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
  const room = method.iterative ? undefined : roomForSlabs(device, wanted)
  const scan = await correctedPart(whole, wanted, method.iterative, settings, notes)

  // Water's value comes from all of the scan, so that a few slices read the same HU as they do in the whole.
  const typical = async () =>
    (await remembered(chosen.channels[0], ['shadow', settings.crop, settings.openBeam], () => shadowOf(whole))).typical
  const waterMu = await waterMuIn(scan, typical)
  checkUnits(recipe.units, calibrates(settings) || (settings.waterMu ?? waterMu) !== undefined)
  const shadow = await shadowOf(scan)
  const { field, reach, truncated } = extentOf(scan, shadow, Boolean(settings.truncation), notes)
  scanWarnings({ ...scan, channels: whole.channels }, shadow, truncated).forEach(notes.warn)
  helixEndWarnings(whole.geometry, angles, wanted).forEach(notes.warn)

  const radius = method.iterative ? reach : field
  const common = { device, radius, truncated, warn: notes.warn, chose: notes.chose }
  const working = (scan: Scan, grid: Grid) =>
    method.iterative ? workingGrid(scan, grid, shadow, radius) : { scan, grid }
  const placement = alongPatientAxes(inPatient(wanted, position))
  const { grid, scan: solved } = working(scan, wanted)
  const rays = solved.geometry.rows * solved.geometry.columns * sum(solved.channels.map(({ angles }) => angles.length))
  const solvedOn = (asked: Grid) => working(scan, { ...wanted, ...inScanner(asked, position) }).grid
  if (!room) checkFits(device.room, placement.grid, solvedOn, method.iterative ? 4 * rays : 0)
  const delivery = { method: method.name, grid, position, wanted: placement, units: recipe.units, settings, waterMu }

  async function* makeMaps(): Steps<ResultMap[]> {
    const share = !settings.metal ? 0 : method.iterative ? 0.2 : 0.85
    const scale = { water: settings.waterMu ?? waterMu, thresholdHu: settings.metalThreshold }
    const cleared = settings.metal
      ? yield* during(0, share, withoutMetal({ ...common, scan, radius: reach }, scale, notes))
      : { scan }
    async function* solve(scan: Scan, asked: Grid): Steps {
      const problem = { ...common, ...working(scan, asked), partOf: room && wanted }
      const maps = yield* method.run(problem, given)
      if (cleared.metal) putMetalBack(device, maps, problem.grid, cleared.metal)
      return maps
    }
    const overlap = 'denoise' in given && given.denoise ? DENOISER_REACH : 0
    return room
      ? yield* during(share, 1, inSlabs({ device, room, delivery, overlap, solve }, cleared.scan))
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
