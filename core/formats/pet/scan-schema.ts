import * as z from 'zod'
import { InputError } from '../../base/errors'
import { sameName } from '../../base/names'
import { typedNumber } from '../../base/typed-number'
import { merged, nuclideCalled, NUCLIDE_NAMES, type Acquisition } from '../../data/pet/acquisition'
import { PATIENT_POSITIONS } from '../../geometry/patient-position'
import { DAY, injectionAt, parseDateTime, parseTime } from '../moments'
import { checkScanFormat } from '../scans/scan-format'
import { raw, tidied } from '../scans/scan-schema'
import { checkedJson, respelt } from '../text/loose-json'
import { TIMES } from './header-timing'

const file = z.string('it must name a file').trim().min(1, 'it must name a file').optional()
const number = (message: string) =>
  z.preprocess((given) => (typeof given === 'string' ? typedNumber(given) : given), z.number(message))
const amount = (unit: string, most: number) => {
  const message = `it must be a number above 0 and up to ${most}${unit}`
  return number(message)
    .refine((value) => value > 0 && value <= most, message)
    .optional()
}
const coordinate = number('it must be three numbers, in mm')
const WINDOW = 'it must be the lowest and the highest keV that are counted, on either side of 511, like [425, 650]'
const keV = number(WINDOW)

const PS = `it must be a number from ${TIMES.least} to ${TIMES.most}, in ps`
const picoseconds = number(PS)
  .refine((time) => time >= TIMES.least && time <= TIMES.most, PS)
  .optional()

const timeOfFlight = z.strictObject(
  { resolution: picoseconds, window: picoseconds },
  'write it like { "resolution": 300, "window": 3000 }, in ps',
)

const NAMES = 'it must list the names of the table’s columns'
const events = z.strictObject(
  {
    data: file.unwrap(),
    scanner: file.unwrap(),
    columns: z.preprocess(
      (given) => (typeof given === 'string' ? given.trim().split(/[,;]/.test(given) ? /[,;]/ : /\s+/) : given),
      z.array(z.string(NAMES), NAMES),
    ),
    variable: z.string().trim().optional(),
    raw: z.preprocess(tidied, raw).optional(),
  },
  'it must give "data", "scanner" and "columns"',
)

const schema = z.strictObject({
  format: z.string().optional(),
  modality: z.string().optional(),
  name: z.coerce.string().trim().optional(),
  simulated: z.boolean().optional(),
  prompts: file,
  events: events.optional(),
  timeOfFlight: timeOfFlight.optional(),
  normalisation: file,
  multiplicative: file,
  correctionFactors: file,
  additive: file,
  background: file,
  randoms: file,
  delayeds: file,
  scatter: file,
  energyWindow: z
    .tuple([keV, keV], WINDOW)
    .refine(([low, high]) => low > 0 && low < 511 && high > 511, WINDOW)
    .optional(),
  energyResolution: amount(', as a fraction: 0.12 for 12%', 1),
  attenuationMap: file,
  couchMap: file,
  ct: file,
  blank: file,
  transmission: file,
  isocentre: z.tuple([coordinate, coordinate, coordinate], 'it must be three numbers, in mm').optional(),
  patientPosition: z.string().trim().toUpperCase().pipe(z.enum(PATIENT_POSITIONS)).optional(),
  calibration: amount('', 1e15),
  nuclide: z
    .string()
    .refine(nuclideCalled, `give one of ${NUCLIDE_NAMES.join(', ')}, or else "halfLife" and "branching"`)
    .optional(),
  halfLife: amount(', in seconds', 1e12),
  branching: amount('', 1),
  duration: amount(', in seconds', 1e9),
  scanTime: z
    .string()
    .trim()
    .refine((text) => parseDateTime(text) !== undefined, 'write it like 2025-01-31 10:30:00')
    .optional(),
  injectionTime: z
    .string()
    .trim()
    .refine(
      (text) => (parseDateTime(text) ?? parseTime(text)) !== undefined,
      'write it like 10:30 or 2025-01-31 10:30:00',
    )
    .optional(),
  dose: amount(', in MBq', 1e5),
  weight: amount(', in kg', 1000),
})

export type PetScanFile = z.infer<typeof schema>

const KEYS = [schema, events, timeOfFlight].flatMap(({ shape }) => Object.keys(shape))

/** Keys that say the same thing in two ways. */
const RIVALS = [
  ['prompts', 'events'],
  ['background', 'randoms'],
  ['background', 'delayeds'],
  ['background', 'scatter'],
  ['randoms', 'delayeds'],
  ['attenuationMap', 'ct'],
  ['attenuationMap', 'transmission'],
  ['ct', 'transmission'],
  ['multiplicative', 'correctionFactors'],
  ...(['background', 'randoms', 'delayeds', 'scatter'] as const).map((key) => ['additive', key] as const),
  ...(['normalisation', 'attenuationMap', 'couchMap', 'transmission'] as const).flatMap((key) => [
    ['multiplicative', key] as const,
    ['correctionFactors', key] as const,
  ]),
] as const

export const fieldsOf = (json: unknown) => ({ ...(respelt(json, KEYS) as Record<string, unknown>) })

/** By its modality or, where that is neither PET nor CT, by its prompts or events. */
export function namesPet(json: unknown): boolean {
  const { prompts, events, beds, modality } = fieldsOf(json)
  const named = /^(PET|PT|CT)$/i.exec(String(modality).trim())?.[0]
  return named ? !sameName(named, 'CT') : Boolean(prompts ?? events ?? beds)
}

/** "scatter" is then no file. */
export const asksForEstimate = ({ scatter = '' }: PetScanFile): boolean => sameName(scatter, 'estimate')

export function parsePetScanFile(json: unknown, name: string): { file: PetScanFile; warnings: string[] } {
  const fields = fieldsOf(json)
  if (fields.format !== undefined) checkScanFormat(fields.format, name)
  const { file, warnings } = checkedJson(schema, fields, name, KEYS)
  const rivals = RIVALS.find((keys) => keys.every((key) => file[key]))
  if (rivals) throw new InputError(`${name} gives both "${rivals[0]}" and "${rivals[1]}". Keep one of them.`)
  if (!file.blank !== !file.transmission)
    throw new InputError(`${name} needs both "blank" and "transmission", or neither.`)
  if (!file.prompts && !file.events && !file.transmission)
    throw new InputError(
      `${name}: "prompts" is missing. It must name the Interfile header of the scan, unless "events" names a table.`,
    )
  const factors = file.multiplicative ?? file.correctionFactors
  if (file.couchMap && !(file.ct ?? file.attenuationMap))
    throw new InputError(
      `${name}: "couchMap" is added to the patient’s attenuation. Give "ct" or "attenuationMap" too.`,
    )
  if (file.additive && !factors && (file.ct ?? file.attenuationMap ?? file.transmission))
    throw new InputError(
      `${name}: "additive" needs the factors that it was made with, attenuation included. Give "multiplicative" or "correctionFactors", or else "randoms" and "scatter" in its place.`,
    )
  if (asksForEstimate(file) && factors)
    throw new InputError(
      `${name}: scatter cannot be estimated from factors that mix efficiency and attenuation. Give "normalisation" and "ct" in their place.`,
    )
  if (asksForEstimate(file) && !(file.ct ?? file.attenuationMap ?? file.transmission))
    throw new InputError(`${name}: scatter cannot be estimated without attenuation. Add "ct" or "attenuationMap".`)
  return { file, warnings }
}

/** What the scan file says, over what the header says. */
export function acquisitionWith(header: Acquisition, file: PetScanFile): Acquisition {
  const { calibration, halfLife, branching, duration, dose, weight, injectionTime = '' } = file
  const scanStart = parseDateTime(file.scanTime ?? '') ?? header.scanStart
  const timeOfDay = parseTime(injectionTime)
  const injection =
    parseDateTime(injectionTime) ?? (timeOfDay === undefined ? undefined : injectionAt(timeOfDay, scanStart ?? DAY))
  const stated = { calibration, halfLife, branching, duration, dose, weight, scanStart, injection }
  const { energyWindow = header.energyWindow, energyResolution, patientPosition: position } = file
  if (asksForEstimate(file) && !energyWindow)
    throw new InputError(
      'Scatter cannot be estimated, since the header gives no energy window. Add "energyWindow" to the scan file, in keV, like [425, 650].',
    )
  return merged(header, nuclideCalled(file.nuclide), { ...stated, position, energyWindow, energyResolution })
}
