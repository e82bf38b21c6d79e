import type { Attributes } from '../../data/result/origin'
import { ownDescription } from './own-description'
import { codeOf, itemsOf, textsOf } from './values'

/** A CT series that was computed from others, and is not the attenuation at any one energy. */
export interface DerivedMap {
  /** Completes "The images are ...". */
  readonly name: string
  readonly inHounsfield: boolean
  /** Image Type says so. Otherwise only the description does. */
  readonly stated: boolean
}

export const NON_CONTRAST = 'a virtual non-contrast map'

export const PROJECTION = 'an intensity projection'

/** Of a maximum and a minimum, in the Derivation Code Sequence. */
const PROJECTION_CODES = ['113078', '113079']

const words = (pattern: string) => new RegExp(`(?<![A-Z])(${pattern})(?![A-Z])`)

/** The values of Image Type, and the words that vendors put in a description. */
const MAPS: [name: string, inHounsfield: boolean, type: string, description: string][] = [
  [NON_CONTRAST, true, 'MAT_REMOVED|VNC|VUE', 'VNC|VUE|VIRTUAL[ _-]?(NON|UN|NATIVE)[A-Z]*'],
  [
    'a map with a material suppressed',
    true,
    'MAT_MODIFIED',
    'VNCA|CA(LCIUM)?[ _-]?SUPP[A-Z]*|(IODINE|BONE|URIC ACID)[ _-]?REMOV[A-Z]*',
  ],
  [
    'a material map',
    false,
    'MAT_SPECIFIC|MAT_FRACTIONAL|MAT_VALUE_BASED|MD|IOD(INE)?',
    '(IODINE|WATER|CALCIUM|HAP|FAT|URIC ACID) ?(\\((IODINE|WATER|CALCIUM|HAP|FAT)\\)|[_-]?(MAP|OVERLAY|DENSITY|NO WATER|ONLY|IMAGE|FRACTION))|MG/(ML|CM3|CC)\\]',
  ],
  ['a map of atomic number', false, 'EFF_ATOMIC_NUM', 'Z[ _-]?EFF(ECTIVE)?|EFF(ECTIVE)?[ _-]?(Z|ATOMIC)'],
  ['a map of electron density', false, 'ELECTRON_DENSITY', 'ELECTRON[ _-]?DENSITY|RHO'],
  ['a perfusion map', false, 'R?CB[FV]|MTT|TTP|TMAX', 'R?CB[FV]|MTT|TTP|TMAX|BLOOD[ _-]?(FLOW|VOLUME)|PBV'],
  ['a subtraction', true, 'SUBTRACTION', 'SUBTRACT(ION|ED)'],
  [PROJECTION, true, 'M(IN)?IP|MAXIMUM|MINIMUM', 'M(IN)?IP'],
  ['a blend of two energies', true, 'MIX(ED)?|ENERGY_PROP_WT', 'M_0[.,]\\d+|BLEND(ED)?'],
]
const PATTERNS = MAPS.map(([name, inHounsfield, type, description]) => ({
  ...{ name, inHounsfield },
  type: new RegExp(`^(${type})$`),
  description: words(description),
}))

/** Alone, the word names a map. Beside these, it names what was scanned. */
const [IODINE, OBJECT] = [words('IODINE'), words('PHANTOM|INSERTS?|RODS?|VIALS?|WITH|POST|MG|CONTRAST')]

export function derivedMapOf(header: Attributes): DerivedMap | undefined {
  const types = textsOf(header.ImageType).map((type) => type.toUpperCase())
  const description = codeOf(ownDescription(header))
  const isProjected = itemsOf(header.DerivationCodeSequence).some(({ CodeValue }) =>
    PROJECTION_CODES.includes(codeOf(CodeValue)),
  )
  const stated = PATTERNS.find(
    ({ name, type }) => types.some((value) => type.test(value)) || (isProjected && name === PROJECTION),
  )
  const map = stated ?? PATTERNS.find((pattern) => pattern.description.test(description))
  if (map) return { name: map.name, inHounsfield: map.inHounsfield, stated: map === stated }
  const isIodine =
    types[0] === 'DERIVED' && !types.includes('VMI') && IODINE.test(description) && !OBJECT.test(description)
  return isIodine ? { name: 'an iodine map', inHounsfield: false, stated: false } : undefined
}
