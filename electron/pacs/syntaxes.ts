import { LOSSLESS_SYNTAXES, READABLE_SYNTAXES, SYNTAX } from '../../core/formats/dicom-basics'

export const isReadable = (syntax: string): boolean => READABLE_SYNTAXES.includes(syntax)

/** Every archive can send these, unless it holds an image only in a lossy form (PS3.5 10.1). */
export const PLAIN = [SYNTAX.explicit, SYNTAX.implicit]

/** Those that Sinoptic reads and that cannot lose anything, the plain ones first. */
export const LOSSLESS = [...new Set([...PLAIN, ...LOSSLESS_SYNTAXES])]

export const LOSSY = READABLE_SYNTAXES.filter((uid) => !LOSSLESS.includes(uid))
