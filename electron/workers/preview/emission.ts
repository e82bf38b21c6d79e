import { sum } from '../../../core/base/numbers'
import { resolveSettings } from '../../../core/base/settings'
import { readMeasured } from '../../../core/corrections/pet/measured'
import type { Recipe } from '../../../core/data/job'
import type { PetScan } from '../../../core/data/pet/scan'
import { finished } from '../../../core/data/progress'
import type { Device } from '../../../core/device/device'
import { takeNotes } from '../../../core/engine/notes'
import { directSinograms } from '../../../core/engine/pet/direct-sinograms'
import { activityRadius, resultGrid, workingGrid } from '../../../core/engine/pet/grids'
import { middleSlab } from '../../../core/engine/pet/middle-slab'
import { reconstructPet } from '../../../core/engine/pet/reconstruct'
import { withScatter, type ScatterJob } from '../../../core/engine/pet/scatter'
import { partsOf, typicalOf } from '../../../core/engine/pet/time-frames'
import { petWarnings } from '../../../core/engine/pet/warnings'
import { emissionExtent } from '../../../core/engine/preview/emission-extent'
import { binCount, fieldRadius, sliceCount } from '../../../core/geometry/pet/scanner'
import { findPetMethod } from '../../../core/methods/pet'
import { SCATTER, TIME_OF_FLIGHT } from '../../../core/methods/pet/engine-settings'
import { TIME_SETTINGS } from '../../../core/methods/pet/time-settings'
import type { PreviewSource } from './preview-source'

export function sinogramPicture({ views, bins, plane }: ReturnType<typeof directSinograms>, index: number) {
  return { width: bins, height: views, pixelSize: [1, bins / views] as const, values: plane(index) }
}

/** Reads the whole scan once, with its scatter, and keeps its middle and what that took. */
async function slabOf(scan: PetScan, given: ScatterJob['given'], device: Device) {
  if (!scan.prompts)
    return { slab: scan, radius: fieldRadius(scan.scanner), counts: 0, readingSeconds: 0, hostBytes: 0 }
  const started = performance.now()
  const read = readMeasured(scan, scan.prompts, () => {})
  const radius = activityRadius(scan.scanner, read.lines)
  const job = { device, scan: { ...scan, timeOfFlight: undefined }, given, notes: takeNotes({}).notes, scatter: [] }
  const volume = scan.attenuation?.kind === 'transmission' ? undefined : scan.attenuation?.volume
  const measured = await finished(withScatter(job, read, volume))
  const readingSeconds = (performance.now() - started) / 1000
  const held = [measured.counts, measured.background, measured.efficiency].filter(Boolean).length
  // With timing, the factors and the scatter are held apart too.
  const hostBytes = 4 * (held + (scan.timeOfFlight ? 2 : 0)) * binCount(scan.scanner)
  return { slab: middleSlab(scan, measured), radius, counts: sum(read.lines.counts), readingSeconds, hostBytes }
}

/** What the slab lacks is not what the scan lacks, and the scan's own warnings are shown already. */
async function* previewJob(slab: PetScan, recipe: Recipe, device: Device, ofFrames: Iterable<string>) {
  const result = yield* reconstructPet(slab, recipe, device)
  const known = petWarnings(slab)
  return {
    ...result,
    report: {
      ...result.report,
      warnings: [...ofFrames, ...result.report.warnings.filter((warning) => !known.includes(warning))],
    },
  }
}

/** PET data. A preview reconstructs the middle few slices of the longest frame or bed. */
export function openEmission(scan: PetScan): PreviewSource {
  const { scanner } = scan
  let sinograms: ReturnType<typeof directSinograms> | undefined
  let middle: { key: string; read: Awaited<ReturnType<typeof slabOf>> } | undefined
  return {
    async picture({ index }) {
      sinograms ??= directSinograms(scan)
      return { slice: sinogramPicture(sinograms, Math.min(index, sinograms.planes - 1)), unit: 'none' }
    },
    async sample({ recipe: whole }, cpu) {
      const { frames, startTime, endTime, ...settings } = whole.settings ?? {}
      const recipe = { ...whole, settings }
      const choice = resolveSettings(
        { ...TIME_SETTINGS, scatter: SCATTER },
        { frames, startTime, endTime, scatter: settings.scatter },
      )
      const [key, warnings] = [JSON.stringify(choice), new Set<string>()]
      const parts = scan.prompts ? partsOf(scan, choice, (sentence) => warnings.add(sentence)) : [scan]
      if (middle?.key !== key) middle = { key, read: await slabOf(parts[typicalOf(parts)], choice, cpu) }
      const { slab, radius, counts, ...reading } = middle.read
      const wanted = resultGrid(scan, recipe)
      const [[nx, ny], [dx, dy, dz]] = [wanted.size, wanted.voxel]
      const thickness = Math.min(dz, (sliceCount(slab.scanner) * scanner.ringSpacing) / 2)
      const grid = workingGrid(scan, wanted, radius)
      const method = findPetMethod(recipe.method)
      const { timeOfFlight: timed } = resolveSettings(
        { timeOfFlight: TIME_OF_FLIGHT },
        { timeOfFlight: settings.timeOfFlight },
      )
      const projected = timed ? scan : { ...scan, timeOfFlight: undefined }
      const centre = recipe.centre && ([recipe.centre[0], recipe.centre[1], slab.isocentre[2]] as const)
      return {
        job: (device) =>
          previewJob(slab, { ...recipe, centre, size: [nx, ny, 1], voxel: [dx, dy, thickness] }, device, warnings),
        extent: {
          grid,
          ...emissionExtent(projected, 'run' in method ? method : {}, grid, counts),
          finer: 1,
          columns: scanner.bins,
          slabs: parts.length,
          ...reading,
          readingSeconds: parts.length * reading.readingSeconds,
        },
        coarse: false,
        across: 'z',
      }
    },
  }
}
