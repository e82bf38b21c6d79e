import { InputError } from '../base/errors'
import type { UnitChoice } from '../data/job'
import { isWholeAttenuation, type Quantity, type Unit } from '../data/result/result'
import type { Scan } from '../data/scan/scan'
import type { DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import { attenuation, attenuations } from '../physics/attenuation'
import { beamIsKnown, signalSpectrum } from '../physics/beam-spectrum'
import { normalised, thicknessFor } from '../physics/spectrum'

const UNITS = {
  concentration: 'mg/ml',
  fraction: 'fraction',
  density: 'g/ml',
  'z-effective': 'none',
  'electron-density': 'relative',
  resolution: 'mm',
  activity: 'Bq/ml',
  capture: 'none',
} as const

/**
 * Water's attenuation in a scan's first channel, in 1/mm, where the file or the beam tells it. The beam is taken as a
 * typical ray through the object hardens it, so that water reads about 0 HU even with no correction.
 */
export async function waterMuIn(scan: Scan, typical: () => Promise<number>): Promise<number | undefined> {
  const [{ beam, waterMu = scan.waterMu }] = scan.channels
  if (waterMu !== undefined || !beamIsKnown(beam)) return waterMu
  const { energies, fluence } = signalSpectrum(beam)
  const integral = Math.max(await typical(), 1e-3)
  return integral / thicknessFor(integral, normalised(fluence), attenuations('water', energies))
}

export function checkUnits(choice: UnitChoice | undefined, waterKnown: boolean): void {
  if (choice === 'suv') throw new InputError('SUV is a unit of PET. CT results are in hu or mu (1/mm).')
  if (choice === 'hu' && !waterKnown) {
    throw new InputError(
      'HU need the attenuation of water, and this scan gives neither it nor its beam. Set waterMu, or ask for mu (1/mm).',
    )
  }
}

/**
 * Turns a map of attenuation into HU, in place, where that is wanted and possible. A map at one energy is scaled by
 * water at that energy, unless the user gave water's value.
 */
export function toUnit(
  device: Device,
  { quantity, values }: { quantity: Quantity; values: DeviceArray },
  choice: UnitChoice | undefined,
  water: { given?: number; ofScan?: number },
): Unit {
  if (quantity.kind !== 'attenuation' && quantity.kind !== 'monoenergetic' && quantity.kind !== 'non-contrast') {
    return UNITS[quantity.kind]
  }
  const waterMu = water.given ?? (quantity.keV ? attenuation('water', quantity.keV) : water.ofScan)
  if (choice === 'mu' || !isWholeAttenuation(quantity) || waterMu === undefined) return '1/mm'
  device.update(values, (x) => x.values.times(x.scale).minus(1000), { values, scale: 1000 / waterMu })
  return 'HU'
}
