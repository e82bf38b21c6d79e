import { rounded } from '../../base/numbers'
import { autoWindow } from '../../data/result/auto-window'
import { titleOf } from '../../data/result/labels'
import type { Attributes } from '../../data/result/origin'
import type { ResultMap, Unit } from '../../data/result/result'
import { numberOf, positiveOf } from '../dicom-in/values'
import { code } from './context'
import { storedRange, type Rescale } from './pixels'

interface UnitLabel {
  readonly rescaleType: string
  readonly code: Attributes
}

const label = (rescaleType: string, ucum: string, meaning: string): UnitLabel => ({
  rescaleType,
  code: code(ucum, 'UCUM', meaning),
})

const UNITS: Record<Unit, UnitLabel> = {
  HU: label('HU', "[hnsf'U]", 'Hounsfield Unit'),
  '1/mm': label('1/MM', '/mm', '/mm'),
  '1/px': label('US', '/{pixel}', '/pixel'),
  mm: label('MM', 'mm', 'millimeter'),
  'mg/ml': label('MGML', 'mg/ml', 'mg/ml'),
  'g/ml': label('GML', 'g/ml', 'g/ml'),
  fraction: label('PCT', '%', 'Percent'),
  relative: label('US', '{ratio}', 'ratio'),
  none: label('US', '1', 'no units'),
  'Bq/ml': label('BQML', 'Bq/ml', 'Becquerels/milliliter'),
  SUL: label('SUV', 'g/ml{SUVlbm(Janma)}', 'Standardized Uptake Value lean body mass (Janma)'),
  SUV: label('SUV', 'g/ml{SUVbw}', 'Standardized Uptake Value body weight'),
}

export function unitLabelOf({ quantity, unit }: ResultMap): UnitLabel {
  if (quantity.kind === 'z-effective') {
    return { rescaleType: 'Z_EFF', code: code('129320', 'DCM', 'Effective Atomic Number') }
  }
  return quantity.kind === 'electron-density' ? { ...UNITS.relative, rescaleType: 'EDW' } : UNITS[unit]
}

/** DICOM gives fractions in percent. */
const factorOf = ({ unit }: ResultMap): number => (unit === 'fraction' ? 100 : 1)

export const descriptionOf = (map: ResultMap): string => titleOf(map) + (map.unit === 'fraction' ? ' [%]' : '')

export function rescaleAttributes(map: ResultMap, { slope, intercept, signed }: Rescale): Attributes {
  const [first, last] = storedRange(signed)
  const [shownSlope, shownIntercept] = [slope, intercept].map((value) => rounded(value * factorOf(map), 15))
  const unit = unitLabelOf(map)
  const mapping = {
    LUTLabel: unit.rescaleType,
    LUTExplanation: descriptionOf(map),
    MeasurementUnitsCodeSequence: [unit.code],
    RealWorldValueFirstValueMapped: first,
    RealWorldValueLastValueMapped: last,
    RealWorldValueSlope: shownSlope,
    RealWorldValueIntercept: shownIntercept,
  }
  return {
    PixelRepresentation: Number(signed),
    RescaleSlope: shownSlope,
    RescaleIntercept: shownIntercept,
    // PET that is neither in Bq/ml nor SUV keeps its source's Units, which a mapping would contradict.
    RealWorldValueMappingSequence: map.quantity.kind === 'activity' && map.unit === 'relative' ? undefined : [mapping],
  }
}

/** The source's window where both are in HU, since someone chose it for this anatomy. */
export function windowAttributes(map: ResultMap, source: Attributes): Attributes {
  const [centre, width] = [numberOf(source.WindowCenter), positiveOf(source.WindowWidth)]
  if (map.unit === 'HU' && (source.RescaleType ?? 'HU') === 'HU' && centre !== undefined && width && width >= 1) {
    return { WindowCenter: centre, WindowWidth: width }
  }
  const { low, high } = autoWindow(map.values)
  const span = (high - low) * factorOf(map)
  return {
    WindowCenter: rounded(((low + high) / 2) * factorOf(map), 6),
    WindowWidth: rounded(span, 6),
    // The default function is made for whole numbers: it takes 1 off the width.
    VOILUTFunction: span < 50 ? 'LINEAR_EXACT' : undefined,
  }
}
