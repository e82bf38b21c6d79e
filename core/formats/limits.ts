import { InputError } from '../base/errors'

/** The most that a file may hold or claim. Each lies well above what scanners write; docs/formats/scan-files.md lists them. */
export const LIMITS = {
  /** Small enough to refuse a wrongly named volume at once. */
  textBytes: 2 ** 25,
  /** Of JSON, XML, MAT structures, HDF5 groups, DICOM sequences and folders. */
  nesting: 32,
  views: 2 ** 20,
  /** 16,384 x 16,384. */
  pixelsInView: 2 ** 28,
  /** 4 GiB as float32. It bounds what is held whole; an array that is read a view at a time may be any length. */
  heldValues: 2 ** 30,
  /** Of what is read or unpacked in one piece: a MAT file before version 7.3, a DICOM file, a member of a zip file. */
  wholeFileBytes: 2 ** 31 - 1,
  /** Files in a folder or a zip file, and arrays in a MAT or HDF5 file. */
  entries: 2 ** 20,
  /** 8,192 x 8,192. */
  dicomPixels: 2 ** 26,
  dicomFrames: 100_000,
  /** Pixels for each byte of a compressed file. No method reaches this on real data. */
  compression: 5000,
} as const

/** Deflate shrinks nothing by more than this. */
export const BEST_DEFLATE = 1032

/** `what` reads as in "scan.pca claims 5000000 views". */
export function checkLimit(name: string, count: number, limit: keyof typeof LIMITS, what: string): void {
  if (!(count <= LIMITS[limit]))
    throw new InputError(`${name} claims ${count} ${what}, which is over the limit of ${LIMITS[limit]}.`)
}

export function checkNesting(name: string, depth: number): void {
  if (depth > LIMITS.nesting) throw new InputError(`${name} is nested more than ${LIMITS.nesting} levels deep.`)
}

export function checkTextSize(name: string, bytes: number): void {
  if (bytes > LIMITS.textBytes) throw new InputError(`${name} is too large to be a text file of this kind.`)
}
