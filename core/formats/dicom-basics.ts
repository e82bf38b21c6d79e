// What DICOM's readers, its writer and the network have in common. It must not load the dictionary.

/** Names Sinoptic in the files that it writes and on the network. */
export const IMPLEMENTATION_UID = '2.25.223895579343549470059575223379987740752'

/** The transfer syntaxes that leave pixels as they are. */
export const SYNTAX = {
  implicit: '1.2.840.10008.1.2',
  explicit: '1.2.840.10008.1.2.1',
  deflated: '1.2.840.10008.1.2.1.99',
  bigEndian: '1.2.840.10008.1.2.2',
}

export type Compression = 'rle' | 'jpeg' | 'jpeg-lossless' | 'jpeg-ls' | 'jpeg-2000'

const compressed = (end: string, compression: Compression, loses: 'never' | 'maybe' | 'always') =>
  [`${SYNTAX.implicit}.${end}`, { compression, loses }] as const

/** The compressed transfer syntaxes that Sinoptic reads. The last three are High-Throughput JPEG 2000. */
export const COMPRESSED_SYNTAXES = new Map<string, ReturnType<typeof compressed>[1]>([
  compressed('5', 'rle', 'never'),
  compressed('4.50', 'jpeg', 'always'),
  compressed('4.51', 'jpeg', 'always'),
  compressed('4.57', 'jpeg-lossless', 'never'),
  compressed('4.70', 'jpeg-lossless', 'never'),
  compressed('4.80', 'jpeg-ls', 'never'),
  compressed('4.81', 'jpeg-ls', 'maybe'),
  compressed('4.90', 'jpeg-2000', 'never'),
  compressed('4.91', 'jpeg-2000', 'maybe'),
  compressed('4.201', 'jpeg-2000', 'never'),
  compressed('4.202', 'jpeg-2000', 'never'),
  compressed('4.203', 'jpeg-2000', 'maybe'),
])

/** Every transfer syntax that Sinoptic reads. */
export const READABLE_SYNTAXES: readonly string[] = [...Object.values(SYNTAX), ...COMPRESSED_SYNTAXES.keys()]

/** Those of them that always keep every value. */
export const LOSSLESS_SYNTAXES = READABLE_SYNTAXES.filter(
  (syntax) => (COMPRESSED_SYNTAXES.get(syntax)?.loses ?? 'never') === 'never',
)

/** The value representations that have a 32-bit length in an explicit syntax. */
export const LONG_FORM = /^(O[BDFLVW]|S[QV]|U[CNRTV])$/

/** CT, MR and PET images, classic or enhanced. */
export const isSliceClass = (uid = ''): boolean =>
  /^1\.2\.840\.10008\.5\.1\.4\.1\.1\.(2(\.[12])?|4(\.[14])?|128(\.1)?|130)$/.test(uid)
