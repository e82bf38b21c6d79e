import { clamp, extremes, mean } from '../../../base/numbers'
import { LARGEST_INTEGRAL } from '../../../corrections/data-kind'
import type { RawChannel } from '../../../corrections/flat-field'
import { codeOf, numberOf, positiveOf } from '../../dicom-in/values'
import { levelsOf } from '../levels'
import type { Views } from '../views'
import type { Projection } from './projection'

/** What a logarithmic image of unknown scale is taken to span, from its darkest to its brightest: 100 to 1. */
const USUAL_SPAN = Math.log(100)

function exposureOf(series: readonly Projection[]): number[] | undefined {
  const charges = series.map(
    ({ header }) =>
      positiveOf(header.ExposureInuAs) ??
      1000 * (positiveOf(header.ExposureInmAs) ?? positiveOf(header.Exposure) ?? NaN),
  )
  const [least, most] = extremes(charges)
  const usual = mean(charges)
  return usual > 0 && most > least ? charges.map((charge) => charge / usual) : undefined
}

/** Radiographs as counts or line integrals, by what their header says of the pixel values. */
export async function intensityOf(
  series: readonly Projection[],
  views: Views,
  warnings: string[],
): Promise<Pick<RawChannel, 'kind' | 'view' | 'exposure'>> {
  const [{ header, toLinear }] = series
  const mapped = (change: (value: number) => number) => async (index: number) => (await views.view(index)).map(change)
  const counts = { kind: 'counts', exposure: exposureOf(series) } as const
  if (toLinear) {
    const { first, values } = toLinear
    return { ...counts, view: mapped((stored) => values[clamp(Math.round(stored) - first, 0, values.length - 1)]) }
  }
  const { low, high, airIsBright } = await levelsOf(views)
  const sign = numberOf(header.PixelIntensityRelationshipSign)
  const rises = sign ? sign > 0 : airIsBright
  const relation = codeOf(header.PixelIntensityRelationship) || (rises ? 'LIN' : 'LOG')
  if (relation !== 'LIN' && relation !== 'LOG')
    warnings.push(`${views.name} was processed for display, so its values are only qualitative.`)
  if (relation === 'LIN' || (relation !== 'LOG' && rises)) {
    if (rises || !sign) return { ...counts, view: views.view }
    const top = 2 ** (numberOf(header.BitsStored) ?? 16) - 1
    const [slope, intercept] = [numberOf(header.RescaleSlope) ?? 1, numberOf(header.RescaleIntercept) ?? 0]
    return { ...counts, view: mapped((value) => top * slope + 2 * intercept - value) }
  }
  const natural = high - low < LARGEST_INTEGRAL
  if (!natural) warnings.push(`${views.name} holds logarithms of an unknown scale, so its values are only relative.`)
  const scale = natural ? 1 : USUAL_SPAN / (high - low)
  return { kind: 'line-integrals', view: mapped((value) => scale * (rises ? high - value : value - low)) }
}
