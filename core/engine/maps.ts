import { calibrationOf, rangeWarnings } from '../corrections/calibration'
import type { Log } from '../corrections/correction'
import type { Device } from '../device/device'
import { downloadVolume } from '../device/layout'
import { InputError } from '../errors'
import { abs } from '../formula/value'
import type { Grid, Placement } from '../geometry/grid'
import { inPatient, type PatientPosition } from '../geometry/patient-position'
import { resampleOnto } from '../geometry/resample'
import type { UnitChoice } from '../job'
import type { DeviceMap } from '../methods/method'
import { isWholeAttenuation, type ResultMap } from '../result/result'
import type { EngineSettings } from './prepare'
import { toUnit } from './units'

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

export const calibrates = ({ calibrate, waterRegion, airRegion }: EngineSettings): boolean =>
  Boolean(calibrate || waterRegion || airRegion)

/** A method's maps as the user wants them: on their grid, in the patient's frame, and in their units. */
export async function deliver(
  device: Device,
  outcome: readonly DeviceMap[],
  { method, grid, position, wanted, units, settings, waterMu }: Delivery,
  log: Log,
): Promise<{ maps: ResultMap[]; waterMu?: number }> {
  const placement = inPatient(grid, position)
  const same = JSON.stringify(placement) === JSON.stringify(wanted)
  const water = { given: settings.waterMu, ofScan: waterMu }
  const maps: ResultMap[] = []
  let measured: number | undefined
  for (const map of outcome) {
    const { values, ...label } = map
    if (!Number.isFinite(await device.sum((x) => abs(x.values), { values }))) {
      throw new InputError(
        `${method} did not converge on this scan. Check its geometry and kind of data, or use the default settings.`,
      )
    }
    const calibrated = calibrates(settings) && isWholeAttenuation(map.quantity)
    let unit = toUnit(device, map, calibrated ? 'mu' : units, water)
    const solved = { ...placement, values: await downloadVolume(values) }
    const volume = same ? solved : resampleOnto(solved, wanted)
    if (calibrated) {
      const scale = calibrationOf(volume, { ...settings, expected: water.given ?? waterMu }, log)
      measured ??= scale.water
      if (units !== 'mu') {
        volume.values.forEach((mu, at) => (volume.values[at] = (1000 * (mu - scale.water)) / (scale.water - scale.air)))
        unit = 'HU'
      }
    }
    if (unit === 'HU' && (calibrated || water.given !== undefined))
      rangeWarnings(volume).forEach((sentence) => log.warn(sentence))
    maps.push({ ...label, unit, ...volume })
  }
  return { maps, waterMu: measured ?? water.given ?? waterMu }
}
