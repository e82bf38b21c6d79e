import { InputError, UsageError } from '../../../base/errors'
import { clamp, mean, spread } from '../../../base/numbers'
import type { Basis } from '../../../costs/basis'
import type { Notes } from '../../../data/problem'
import { typicalCtBeam } from '../../../physics/presets'
import { effectiveAttenuation } from '../separation'
import type { EnergyImage } from './energy-image'
import type { DecomposeSettings } from './settings'

/** mm, for images whose scale or geometry does not tell the object's size. */
const USUAL_DIAMETER = 200

/** mm. Dual-source scanners have about 0.4 at 140 kV and 0.6 at 150 kV. */
function usualTin({ origin }: EnergyImage, kVp: number): number {
  const { FilterMaterial, FilterType, SeriesDescription } = origin?.attributes ?? {}
  const named =
    /(?<![a-z])(tin|sn)(?![a-z])/i.test(`${FilterMaterial} ${FilterType}`) ||
    new RegExp(`(?<![a-z])Sn ?${Math.round(kVp)}`, 'i').test(String(SeriesDescription))
  return named ? (kVp > 145 ? 0.6 : 0.4) : 0
}

/** The diameter of the water cylinder that holds as much as a typical slice of an image in HU. */
function waterDiameter({ grid, values }: EnergyImage): number {
  const area = grid.size[0] * grid.size[1]
  const masses = spread(grid.size[2], 9).map((z) =>
    values.subarray(z * area, (z + 1) * area).reduce((mass, hu) => (hu > -900 ? mass + 1 + hu / 1000 : mass), 0),
  )
  const diameter = 2 * Math.sqrt((mean(masses) * grid.voxel[0] * grid.voxel[1]) / Math.PI)
  return Math.round(clamp(diameter, 0, 600))
}

function checkOneEach(images: readonly EnergyImage[], settings: DecomposeSettings): void {
  if (settings.energies && settings.kVp) throw new UsageError('Give the images’ energies or their kVp, not both.')
  for (const key of ['energies', 'kVp', 'tin'] as const) {
    const count = settings[key]?.length ?? images.length
    if (count !== images.length) {
      throw new UsageError(`The setting ${key} needs one value for each of the ${images.length} images, not ${count}.`)
    }
  }
}

/** What each component reads in each image, in 1/mm, from the images' keV or an estimate of their spectra. */
export function ownReadings(
  images: readonly EnergyImage[],
  basis: Basis,
  settings: DecomposeSettings,
  { warn, chose }: Notes,
): number[][] {
  checkOneEach(images, settings)
  const sources = images.map((image, i) => {
    const keV = settings.energies?.[i] ?? (settings.kVp ? undefined : image.keV)
    if (keV !== undefined) return { keV }
    const kVp = settings.kVp?.[i] ?? image.kVp
    if (kVp !== undefined) return { kVp, tin: settings.tin?.[i] ?? usualTin(image, kVp) }
    throw new InputError(
      `"${image.name}" states no energy or tube voltage. Give a basis table, or for each image its energy ` +
        '(energies=50,100) or its voltage (kVp=80,140).',
    )
  })
  const tubes = sources.filter((source) => source.kVp !== undefined)
  const measurable = settings.values === 'hu' && !images[0].unplaced
  const { diameter = measurable ? waterDiameter(images[0]) : USUAL_DIAMETER } = settings
  if (tubes.length === 0) chose({ energies: sources.map(({ keV = 0 }) => keV) })
  if (tubes.length === images.length) chose({ kVp: tubes.map(({ kVp }) => kVp), tin: tubes.map(({ tin }) => tin) })
  if (tubes.length > 0) {
    chose({ diameter })
    const voltages = tubes.map(({ kVp, tin }) => `${kVp} kV${tin > 0 ? ` with ${tin} mm of tin` : ''}`).join(' and ')
    warn(
      `The spectra are estimated: a usual CT tube at ${voltages}, behind ${diameter} mm of water. Concentrations are ` +
        'approximate. For exact ones, give a basis table measured on this scanner.',
    )
  }
  return sources.map(({ keV, kVp, tin = 0 }) => {
    if (keV !== undefined) return basis.map(({ mu }) => mu(keV))
    // Headers don't give the filtration.
    const tube = typicalCtBeam(kVp)
    const filters = [...tube.filters!, { material: 'Sn', mm: tin }]
    return effectiveAttenuation([{ ...tube, filters }], basis, diameter)[0]
  })
}
