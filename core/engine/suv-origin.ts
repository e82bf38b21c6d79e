import type { Attributes, Origin } from '../data/result/origin'
import { suvBasis } from '../data/result/suv-basis'
import { firstAcquisition } from '../formats/dicom-in/suv/timing'
import { suvInputs, type SuvInputs } from '../formats/dicom-in/suv/factors'
import { seriesMoment } from '../formats/dicom-in/times'
import { firstItemOf } from '../formats/dicom-in/values'
import { parseDateTime } from '../formats/moments'

/** The tracer as the user corrected it, so that an exported header agrees with its pixels. */
function correctedTracer({ values }: SuvInputs, edited: readonly string[]): Attributes {
  const moment = values.injectionTime?.replace(/\D/g, '')
  return {
    ...(edited.includes('dose') && { RadionuclideTotalDose: Math.round(1e6 * values.dose!) }),
    ...(edited.includes('halfLife') && { RadionuclideHalfLife: values.halfLife }),
    ...(edited.includes('injectionTime') && {
      RadiopharmaceuticalStartDateTime: moment,
      RadiopharmaceuticalStartTime: moment?.slice(8),
    }),
  }
}

/** The origin of an SUV image: what it was computed from, and which of that is not the header's. */
export function suvOrigin(origin: Origin, headers: readonly Attributes[], inputs: SuvInputs): Origin {
  const used = Object.fromEntries(inputs.needed.map((key) => [key, inputs.values[key]]))
  const scan = firstAcquisition(headers) ?? seriesMoment(headers[0])
  const injection = parseDateTime(inputs.values.injectionTime ?? '')
  const uptake = scan === undefined || injection === undefined ? undefined : (scan - injection) / 60
  const suv = suvBasis(used, suvInputs(headers).values, uptake)
  const tracer = correctedTracer(inputs, Object.keys(suv.replaced ?? {}))
  if (Object.keys(tracer).length === 0) return { ...origin, suv }
  const drug = { ...firstItemOf(origin.attributes.RadiopharmaceuticalInformationSequence), ...tracer }
  return { ...origin, suv, attributes: { ...origin.attributes, RadiopharmaceuticalInformationSequence: [drug] } }
}
