import { InputError, type Warn } from '../../base/errors'
import { listed } from '../../base/names'
import type { Correction } from '../../data/pet/acquisition'
import type { Sinogram } from '../../data/pet/sinogram'
import type { Header } from './interfile'
import type { PetScanFile } from './scan-schema'

/** As "applied corrections" spells each one, and the keys that otherwise tell of it. */
const SIGNS: Record<Correction, readonly [RegExp, ...string[]]> = {
  normalisation: [/norm|efficienc/],
  attenuation: [/atten|attn|acf/, 'method of attenuation correction'],
  randoms: [/random|delay/, 'method of random correction'],
  scatter: [/scat/, 'method of scatter correction'],
  'dead time': [/dead-?time/],
  decay: [/decay/, 'decay correction', 'decay corrected'],
  'frame length': [/frame-?(length|duration)/],
  branching: [/branching/],
  calibration: [/calibrat/],
}

export function appliedIn(header: Header): Correction[] {
  const items = header.word('applied corrections').split(/[{},]/)
  const list = items.filter((item) => !/^no(ne|n-|t)?(?!rm)/.test(item)).join()
  const tells = (key: string) => !/^(|none|no?|off|false|0|n\/a|unknown|notapplied)$/.test(header.word(key))
  // A file that keeps its prompts and its delayeds apart only names the method that is to be used.
  const first = header.word('scan data type description[1]')
  const told = (correction: Correction, keys: string[]) =>
    correction === 'randoms' && first ? /trues/.test(first) : keys.some(tells)
  return (Object.keys(SIGNS) as Correction[]).filter((correction) => {
    const [spelling, ...keys] = SIGNS[correction]
    return spelling.test(list) || told(correction, keys)
  })
}

/** The keys that would make each correction. A CT stays, since it also gives the patient and the place. */
const KEYS_OF = {
  normalisation: ['normalisation'],
  attenuation: ['attenuationMap', 'couchMap', 'blank', 'transmission', 'ct'],
  randoms: ['randoms', 'delayeds'],
  scatter: ['scatter'],
} as const

/** Keys that hold two corrections, which cannot be taken apart. */
const JOINT = [
  { keys: ['background', 'additive'], holds: ['randoms', 'scatter'] },
  { keys: ['multiplicative', 'correctionFactors'], holds: ['normalisation', 'attenuation'] },
] as const

/** The scan file without the corrections that its prompts have had already. */
export function withoutApplied(file: PetScanFile, prompts: Sinogram, warn: Warn): PetScanFile {
  const { applied = [] } = prompts.acquisition
  const has = (correction: Correction) => applied.includes(correction)
  const says = (corrections: readonly string[]) => `${prompts.name} lists ${listed(corrections)} as corrected already`
  const cure = 'If that is wrong, mend its header.'
  const unused: (keyof PetScanFile)[] = []
  for (const [correction, keys] of Object.entries(KEYS_OF)) {
    const given = has(correction as Correction) ? keys.filter((key) => file[key]) : []
    if (given.length === 0) continue
    warn(`${says([correction])}, so ${listed(given.map((key) => `"${key}"`))} will not correct it twice. ${cure}`)
    unused.push(...given.filter((key) => key !== 'ct'))
  }
  for (const { keys, holds } of JOINT) {
    const [key, made] = [keys.find((one) => file[one]), holds.filter(has)]
    if (!key || made.length === 0) continue
    if (made.length < holds.length)
      throw new InputError(
        `${says(made)}, and "${key}" would correct that twice. Give only the ${holds.find((one) => !has(one))}, under a key of its own.`,
      )
    warn(`${says(made)}, so "${key}" will not correct them twice. ${cure}`)
    unused.push(key)
  }
  if (has('randoms') && prompts.delayeds)
    warn(`${says(['randoms'])}, so its delayeds will not correct them twice. ${cure}`)
  const scales = (['decay', 'frame length', 'branching'] as const).filter(has)
  if (scales.length > 0)
    warn(
      `${says(scales)}, so that is not corrected twice.${has('decay') ? ' The counts are taken to be those at the start of the scan. If they are those at the injection, SUV will read too high.' : ''}`,
    )
  if (has('calibration') && file.calibration)
    warn(
      `${prompts.name} lists a calibration as applied, so "calibration" may scale it twice. It must have been found on data that were prepared in the same way.`,
    )
  return { ...file, ...Object.fromEntries(unused.map((key) => [key, undefined])) }
}

/** These multiply the counts, so a background must have had them too. */
const FACTORS: readonly Correction[] = [
  'normalisation',
  'attenuation',
  'dead time',
  'decay',
  'frame length',
  'branching',
  'calibration',
]

export function checkSameScale(prompts: Sinogram, background: Sinogram, warn: Warn): void {
  const has = ({ acquisition }: Sinogram, correction: Correction) => acquisition.applied?.includes(correction) ?? false
  const unlike = FACTORS.filter((correction) => has(prompts, correction) !== has(background, correction))
  if (unlike.length > 0)
    warn(
      `By their headers, only one of ${prompts.name} and ${background.name} is corrected for ${listed(unlike)}. Unless both are on one scale, the image will be wrong.`,
    )
}
