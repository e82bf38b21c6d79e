import { InputError, UsageError } from '../base/errors'
import { resolveSettings, type Schema, type Setting } from '../base/settings'
import type { Recipe } from '../data/job'
import { liesInBeamPlane, type ImageSeries } from '../data/scan/image-series'
import type { Device } from '../device/device'
import { findMethod } from '../methods'
import { DENOISE_SETTINGS } from '../methods/denoise/settings'
import { ENGINE_SETTINGS } from '../methods/shared/engine-settings'
import type { Method } from '../methods/shared/method'
import type { Beam } from '../physics/beam'
import { typicalCtBeam } from '../physics/presets'
import { KVP_RANGE } from '../physics/tube'
import { IMAGE_CORRECTIONS } from './ct/ct-job'
import { reprojected } from './images/reprojected'
import { sliceBySlice } from './images/slice-by-slice'
import { runJob, type Running } from './job-frame'
import { cutOut, slicesOfPart } from './parts/divide'

export type SeriesFacts = Pick<ImageSeries, 'modality' | 'kVp' | 'keV'> &
  Partial<Pick<ImageSeries, 'unit' | 'unitNote' | 'axes'>>

/** The tube that made the images: the user's, or a typical scanner's at the header's voltage. */
export function beamOfSeries({ kVp, keV }: SeriesFacts, given?: Beam): Beam | undefined {
  const known = keV === undefined && kVp !== undefined && kVp >= KVP_RANGE[0] && kVp <= KVP_RANGE[1]
  return given ?? (known ? typicalCtBeam(kVp) : undefined)
}

const NOT_AXIAL =
  'These slices are a coronal, sagittal or steep oblique reformat, and the beam ran in the axial plane. Choose the axial series.'

const isAxial = ({ axes }: SeriesFacts) => !axes || liesInBeamPlane({ axes })

/** Why a method cannot run on a series, or nothing if it can. */
export function imageRefusal(method: Method, series: SeriesFacts, given?: Beam): string | undefined {
  if (series.modality !== 'CT' || (series.unit ?? 'HU') !== 'HU')
    return `Only CT images in HU can be corrected. ${series.unitNote ?? 'Use "convert" for others.'}`
  if (method.spectral)
    return `${method.name} needs raw projections at several energies. For a pair of image series, use "decompose".`
  if (!method.polychromatic) return undefined
  if (series.keV !== undefined)
    return `These images are monoenergetic (${series.keV} keV), so they have no beam hardening to correct.`
  if (!isAxial(series) && !method.forImages) return NOT_AXIAL
  return beamOfSeries(series, given)
    ? undefined
    : 'The images do not give their tube voltage. Choose the scanner’s preset.'
}

/** The settings of a method that bear on a scanner's images. */
export function imageSettings({ settings, forImages, implies, rawOnly = [] }: Method): Schema {
  const applies = ([key, { group }]: [string, Setting]) =>
    forImages
      ? !rawOnly.includes(key) &&
        !(key in DENOISE_SETTINGS) &&
        (!(key in ENGINE_SETTINGS) || (key === 'metalThreshold' && Boolean(implies?.metal)))
      : group
        ? key !== 'linearise' && IMAGE_CORRECTIONS.includes(key)
        : !['channel', 'waterMu', 'pixelSize'].includes(key)
  return Object.fromEntries(Object.entries(settings).filter(applies))
}

/** Corrects a CT series. The result keeps the series' grid, HU and study. */
export async function* reconstructImages(series: ImageSeries, recipe: Recipe, device: Device): Running {
  const method = findMethod(recipe.method)
  const givenBeam = recipe.beams?.[0] ?? undefined
  const refusal = imageRefusal(method, series, givenBeam)
  if (refusal) throw new InputError(`${series.name}: ${refusal}`)
  if (recipe.size || recipe.voxel || recipe.centre)
    throw new UsageError('A result made from images keeps their grid. Leave out the size, voxel and centre.')

  const settings = resolveSettings(method.settings, recipe.settings ?? {})
  if (settings.waterMu !== undefined) throw new UsageError('The images are already in HU. Leave out waterMu.')
  if (settings.metal && !isAxial(series)) throw new InputError(`${series.name}: ${NOT_AXIAL}`)
  const schema = method.forImages ? imageSettings(method) : method.settings
  const applied = Object.fromEntries(Object.entries(settings).filter(([key]) => key in schema))
  return yield* runJob({ ...method, settings: schema }, { settings: applied }, device, async function* (job) {
    series.warnings.forEach(job.notes.warn)
    for (const [key, setting] of Object.entries(method.settings)) {
      if (!(key in schema) && settings[key] === true && setting.default === false)
        job.notes.warn(
          `“${setting.label}” does not apply when ${method.name} corrects a scanner’s images, so it was left out.`,
        )
    }
    const beam = beamOfSeries(series, givenBeam)
    const outcome = yield* (method.forImages ? sliceBySlice : reprojected)(series, recipe, method, beam, job)
    const own = slicesOfPart(series.grid.size[2], recipe.part)
    return recipe.part ? { ...outcome, maps: outcome.maps.map((map) => cutOut(map, own)) } : outcome
  })
}
