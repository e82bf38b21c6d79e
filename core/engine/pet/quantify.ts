import { InputError } from '../../base/errors'
import { defined } from '../../base/records'
import type { UnitChoice } from '../../data/job'
import { decayFactor, type Acquisition, type Correction } from '../../data/pet/acquisition'
import { backgroundHolds, factorsHold, type PetScan } from '../../data/pet/scan'
import type { Timing } from '../../data/result/frames'
import type { Attributes, Origin } from '../../data/result/origin'
import type { Unit } from '../../data/result/result'
import type { AsSuv } from '../../data/result/suv-basis'
import { formatMoment, HOUR } from '../../formats/moments'

/** Nothing is left to image after this many half-lives. */
const MAX_HALF_LIVES = 20

function suvPerBecquerel({ calibration, weight, dose, halfLife, scanStart, injection }: Acquisition): number {
  if (!calibration || !weight || !dose || !halfLife || scanStart === undefined || injection === undefined) {
    const needed = { calibration, weight, dose, nuclide: halfLife, scanTime: scanStart, injectionTime: injection }
    const missing = Object.entries(needed).flatMap(([key, value]) => (value === undefined ? `"${key}"` : []))
    throw new InputError(
      `SUV needs ${missing.join(', ')}, which this scan does not give. Add ${missing.length > 1 ? 'them' : 'it'} to its scan.json.`,
    )
  }
  const uptake = scanStart - injection
  if (uptake < -HOUR || uptake > MAX_HALF_LIVES * halfLife) {
    throw new InputError(
      `The injection (${formatMoment(injection)}) does not fit the scan (${formatMoment(scanStart)}). Check "injectionTime" and "scanTime".`,
    )
  }
  return (1000 * weight) / (1e6 * dose * 2 ** (-uptake / halfLife))
}

/** The result's unit, and the factor to it from an image whose line integrals are counts. */
export function activityScale(
  acquisition: Acquisition,
  choice: UnitChoice | undefined,
): { unit: Unit; factor: number } {
  if (choice && choice !== 'suv')
    throw new InputError(`${choice} is a unit of CT. PET results are in Bq/ml, or in suv.`)
  const suv = choice && suvPerBecquerel(acquisition)
  const { calibration, duration, branching = 1 } = acquisition
  if (!calibration) return { unit: 'relative', factor: 1 }
  if (!duration)
    throw new InputError('A calibration needs the length of the scan. Add "duration", in seconds, to its scan.json.')
  const decay = decayFactor(acquisition) ?? 1
  if (!(decay < 2 ** MAX_HALF_LIVES))
    throw new InputError(
      `A frame of ${duration} s does not fit a half-life of ${acquisition.halfLife} s. Check "duration" and "nuclide".`,
    )
  const unlessApplied = (correction: Correction, value: number) =>
    acquisition.applied?.includes(correction) ? 1 : value
  const factor =
    (calibration * unlessApplied('decay', decay)) /
    (unlessApplied('frame length', duration) * unlessApplied('branching', branching))
  return suv ? { unit: 'SUV', factor: factor * suv } : { unit: 'Bq/ml', factor }
}

/** Frames and beds must compare even without a calibration. Each then reads the counts of the longest, had nothing decayed. */
export function partScales(parts: readonly PetScan[], choice: UnitChoice | undefined): number[] {
  const longest = Math.max(...parts.map(({ acquisition }) => acquisition.duration ?? 0))
  const calibrated = (acquisition: Acquisition) =>
    acquisition.calibration || choice ? acquisition : { ...acquisition, calibration: longest, branching: 1 }
  return parts.map(({ acquisition }) => activityScale(calibrated(acquisition), choice).factor)
}

export const timingOf = (acquisition: Acquisition): Timing => ({
  start: acquisition.frameStart ?? 0,
  duration: acquisition.duration ?? 0,
  decayFactor: decayFactor(acquisition),
})

/** For a result in Bq/ml, if the scan says all that SUV needs. */
export function suvScale(scan: PetScan): AsSuv | undefined {
  try {
    return { factors: [suvPerBecquerel(scan.acquisition)], basis: petOrigin(scan).suv }
  } catch (error) {
    if (error instanceof InputError) return undefined
    throw error
  }
}

function dateAndTime(moment: number | undefined): (string | undefined)[] {
  return moment === undefined ? [] : formatMoment(moment).replaceAll(/[-:]/g, '').split(' ')
}

function tracerOf({ halfLife, branching, dose, injection, scanStart }: Acquisition): Attributes {
  const [date, time] = dateAndTime(injection)
  return {
    RadionuclideHalfLife: halfLife,
    RadionuclidePositronFraction: branching,
    RadionuclideTotalDose: dose && Math.round(dose * 1e6),
    RadiopharmaceuticalStartTime: time,
    RadiopharmaceuticalStartDateTime: date && scanStart !== undefined ? date + time : undefined,
  }
}

/** What DICOM says of the scan: enough for a viewer to compute SUV, and which corrections were made in all of its `parts`. */
export function petOrigin(scan: PetScan, parts?: readonly PetScan[]): Origin {
  const { acquisition, origin } = scan
  const { calibration, scanStart, frameStart = 0, duration, weight, position = 'HFS' } = acquisition
  const decay = (calibration || parts) && decayFactor(acquisition)
  const all = parts ?? [scan]
  const corrections = {
    NORM: all.every((part) => factorsHold(part)['detector efficiency']),
    ATTN: all.every((part) => factorsHold(part).attenuation),
    RAN: all.every((part) => backgroundHolds(part).randoms),
    SCAT: all.every((part) => backgroundHolds(part).scatter),
    DTIM: all.every((part) => part.acquisition.applied?.includes('dead time')),
    DECY: decay,
    DCAL: calibration,
  }
  const [SeriesDate, SeriesTime] = dateAndTime(scanStart)
  const [AcquisitionDate, AcquisitionTime] = dateAndTime(scanStart === undefined ? undefined : scanStart + frameStart)
  const own = defined({
    ...{ SeriesDate, SeriesTime, AcquisitionDate, AcquisitionTime },
    PatientPosition: position,
    PatientWeight: weight,
    CorrectedImage: Object.entries(corrections).flatMap(([code, made]) => (made ? code : [])),
    DecayCorrection: decay ? 'START' : 'NONE',
    DecayFactor: decay,
    FrameReferenceTime: 1000 * (frameStart + (duration ?? 0) / 2),
    ActualFrameDuration: duration && duration < 2e6 ? Math.round(1000 * duration) : undefined,
    RadiopharmaceuticalInformationSequence: [defined(tracerOf(acquisition))],
  })
  const { dose, injection } = acquisition
  const begun = Math.min(...(parts ?? scan.beds ?? all).map((part) => part.acquisition.frameStart ?? 0))
  const uptakeMinutes =
    scanStart === undefined || injection === undefined ? undefined : (scanStart + begun - injection) / 60
  return { ...origin, suv: { values: { weight, dose }, uptakeMinutes }, attributes: { ...origin.attributes, ...own } }
}
