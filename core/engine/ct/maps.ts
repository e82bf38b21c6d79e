import { InputError } from '../../base/errors'
import { calibrationOf, rangeWarnings } from '../../corrections/calibration'
import type { Log } from '../../corrections/correction'
import { toUnit } from '../../corrections/units'
import type { UnitChoice } from '../../data/job'
import type { DeviceMap } from '../../data/problem'
import { isWholeAttenuation, type ResultMap, type Scale } from '../../data/result/result'
import type { Device } from '../../device/device'
import { abs } from '../../device/formula/value'
import { downloadVolume } from '../../device/layout'
import { slabBytes } from '../../device/paging/memory-budget'
import { changedBy } from '../../device/voxels'
import { voxelCount, type Grid, type Placement } from '../../geometry/grid'
import { inPatient, type PatientPosition } from '../../geometry/patient-position'
import { movedOnto } from '../../geometry/resample'
import type { EngineSettings } from './ct-job'

export interface Delivery {
  readonly method: string
  /** The grid that the method worked on, in the scanner's frame. */
  readonly grid: Grid
  readonly position?: PatientPosition
  readonly wanted: Placement
  readonly units?: UnitChoice
  readonly settings: EngineSettings
  /** Water's attenuation by the file or the spectrum. */
  readonly waterMu?: number
}

export const calibrates = ({ calibrate, waterRegion, airRegion }: Scale['settings']): boolean =>
  Boolean(calibrate || waterRegion || airRegion)

/** Puts a map in the user's units, unless calibration will. `fetch` gives it on their grid, in the patient's frame. */
export async function fetching(device: Device, map: DeviceMap, delivery: Delivery) {
  const { method, grid, position, wanted, units, settings, waterMu } = delivery
  const { values, ...label } = map
  if (!Number.isFinite(await device.sum((x) => abs(x.values), { values }))) {
    throw new InputError(
      `${method} did not converge on this scan. Check its geometry and kind of data, or use the default settings.`,
    )
  }
  const measures = calibrates(settings) && isWholeAttenuation(map.quantity)
  const unit = toUnit(device, map, measures ? 'mu' : units, { given: settings.waterMu, ofScan: waterMu })
  const fetch = async (room?: Float32Array) =>
    movedOnto(await downloadVolume(values, 0, values.shape[2], room), inPatient(grid, position), wanted)
  return { label: { ...label, unit }, fetch }
}

/** A method's maps. They go to the disk if they are too many for memory. `room` is for the first, on the method's grid. */
export async function fetchMaps(
  device: Device,
  outcome: DeviceMap[],
  delivery: Delivery,
  room?: Float32Array,
): Promise<ResultMap[]> {
  const { budget } = device
  const length = voxelCount(delivery.wanted.grid)
  const crowded = budget && outcome.length > 1 && 4 * length * outcome.length > slabBytes(budget)
  const maps: ResultMap[] = []
  for (const map of outcome) {
    const { label, fetch } = await fetching(device, map, delivery)
    const aside = crowded ? budget.setAside(length) : undefined
    await aside?.fill(0, fetch)
    maps.push({
      ...label,
      ...delivery.wanted,
      values: aside?.values ?? (await fetch(maps.length === 0 ? room : undefined)),
    })
  }
  return maps
}

export interface Calibrated {
  readonly maps: ResultMap[]
  readonly waterMu?: number
}

/** The maps calibrated, where that was asked for, and water's attenuation. */
export function calibrated(fetched: readonly ResultMap[], { units, settings, waterMu }: Scale, log: Log): Calibrated {
  const expected = settings.waterMu ?? waterMu
  let measured: number | undefined
  const maps = fetched.map((map) => {
    const measures = calibrates(settings) && isWholeAttenuation(map.quantity)
    if (measures) {
      const { water, air } = calibrationOf(map, { ...settings, expected }, log)
      measured ??= water
      if (units !== 'mu')
        map = { ...map, unit: 'HU', values: changedBy(map.values, (mu) => (1000 * (mu - water)) / (water - air)) }
    }
    if (map.unit === 'HU' && (measures || settings.waterMu !== undefined))
      rangeWarnings(map).forEach((sentence) => log.warn(sentence))
    return map
  })
  return { maps, waterMu: measured ?? expected }
}
