import { InputError } from '../../base/errors'
import { arrayFormatOf } from '../arrays/open-array'
import type { Variable } from '../arrays/variables'
import { latin } from '../bytes'
import { startOf, type SourceFile } from '../files'

// PET formats that are only recognised, since there is no sample to prove a reader on.

const STARTS: readonly [RegExp, string][] = [
  [/^(yardl|\s*\{\s*"yardl")/, 'a PETSIRD file'],
  [/^root\0/, 'a ROOT file, as GATE writes'],
  [/^\W*ROOT header\s*:=/i, 'the header of a ROOT file, as GATE writes'],
]

const notRead = (name: string, kind: string) =>
  new InputError(
    `${name} is ${kind}, which Sinoptic does not read yet. Convert it to a STIR sinogram, or to a table of events in NPY that a scan.json names under "events".`,
  )

/** Where the file is `known` to be PET data, any HDF5 is taken for GE's. */
export function refuseUnreadPet(file: SourceFile, known = false): void {
  const start = latin(startOf(file, 64))
  const found = STARTS.find(([mark]) => mark.test(start))
  if (found) throw notRead(file.name, found[1])
  if (known && arrayFormatOf(file) === 'hdf5') throw notRead(file.name, 'an HDF5 file, as GE’s PET scanners write')
}

/** `variables` are those of an HDF5 file. */
export function refuseGeRawData(name: string, variables: readonly Variable[] = []): void {
  if (variables.some(({ path }) => /^(HeaderData\/(SystemGeometry|RDFConfiguration|ExamData)|ListData)\//.test(path)))
    throw notRead(name, 'raw PET data in GE’s HDF5 format (RDF)')
}
