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

/** The value representations that have a 32-bit length in an explicit syntax. */
export const LONG_FORM = /^(O[BDFLVW]|S[QV]|U[CNRTV])$/

/** CT, MR and PET images, classic or enhanced. */
export const isSliceClass = (uid = ''): boolean =>
  /^1\.2\.840\.10008\.5\.1\.4\.1\.1\.(2(\.[12])?|4(\.[14])?|128(\.1)?|130)$/.test(uid)
