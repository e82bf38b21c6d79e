import type { DataSet } from 'dicom-parser'
import { InputError } from '../../../base/errors'
import { latin } from '../../bytes'
import { privateValue } from '../../dicom-in/attributes'
import type { ParsedFile } from '../../dicom-in/data-set'
import type { Frame } from '../../dicom-in/frames'
import { codeOf, numbersOf } from '../../dicom-in/values'

// The private tags of DICOM-CT-PD, the Mayo Clinic's format. Their numbers are fixed, whatever their creator's text.

type Elements = DataSet['elements']

/** Millimetres and radians, in the format's own frame. */
export interface CtPdView {
  /** What every view of one source shares. */
  readonly detector: {
    readonly shape: string
    readonly rows: number
    readonly columns: number
    readonly pixelSize: readonly [number, number]
    /** (column, row), from 1. */
    readonly central: readonly [number, number]
    readonly sourceToAxis: number
    readonly sourceToDetector: number
  }
  readonly angle: number
  readonly z: number
  /** The focal spot's departure from the centre of the detector's arc. */
  readonly spot: { readonly angle: number; readonly z: number; readonly radius: number }
  /** Which source, and which of its spectra. */
  readonly spectrum: string
  /** For each column, or one number for all. */
  readonly photons?: Float32Array
  readonly logged?: boolean
  readonly hardeningCorrected: boolean
  readonly waterMu?: number
}

export const isCtPd = (elements: Elements): boolean => Boolean(elements.x70291010 && elements.x70311003)

/** The standard leaves the type of the photon counts open, so where a file gives none their bytes tell. */
function photonType({ bytes }: ParsedFile, { dataOffset, length }: Elements[string], columns: number): string {
  if (/^[-+\d.eE\\ ]+\0?$/.test(latin(bytes.subarray(dataOffset, dataOffset + Math.min(length, 64))))) return 'DS'
  return length === 8 * columns ? 'FD' : length === 2 * columns ? 'US' : 'FL'
}

/** The error's message completes "The file was skipped: ...". */
export function ctPdViewOf(file: ParsedFile, elements: Elements, frame: Frame, frames: number): CtPdView {
  const value = (tag: string, vr: string) => privateValue(file, elements[`x${tag}`], vr)
  const all = (tag: string, vr = 'FL') => numbersOf(value(tag, vr))
  // A multi-frame file may also list one value for each frame.
  const optional = (tag: string, vr = 'FL') => {
    const values = all(tag, vr)
    return values.at(values.length === frames ? frame.index : 0)
  }
  const required = (tag: string, meaning: string, { vr = 'FL', above = -Infinity } = {}) => {
    const found = optional(tag, vr)
    if (found !== undefined && found > above) return found
    throw new InputError(`it gives no usable ${meaning} (${tag.slice(0, 4)},${tag.slice(4).toUpperCase()})`)
  }
  const positive = { above: 0 }
  const rows = required('70291010', 'number of rows', { ...positive, vr: 'US' })
  const columns = required('70291011', 'number of columns', { ...positive, vr: 'US' })
  if (rows * columns !== frame.rows * frame.columns || ![rows, columns].includes(frame.rows))
    throw new InputError(`its image of ${frame.rows} x ${frame.columns} does not fit its ${rows} x ${columns} detector`)
  const [column = (columns + 1) / 2, row = (rows + 1) / 2] = all('70311033')
  const photons = elements.x70331065 && all('70331065', photonType(file, elements.x70331065, columns))
  const logged = codeOf(value('70391009', 'CS'))
  const waterMu = [optional('70411001', 'DS'), optional('00180061', 'DS')].find((mu) => mu && mu > 0 && mu < 1)
  return {
    detector: {
      ...{ shape: codeOf(value('7029100b', 'CS')), rows, columns, central: [column, row] },
      pixelSize: [required('70291002', 'column pitch', positive), required('70291006', 'row pitch', positive)],
      sourceToAxis: required('70311003', 'distance to the axis', positive),
      sourceToDetector: required('70311031', 'distance to the detector', positive),
    },
    angle: required('70311001', 'angle'),
    z: optional('70311002') ?? 0,
    spot: { angle: optional('7033100b') ?? 0, z: optional('7033100c') ?? 0, radius: optional('7033100d') ?? 0 },
    spectrum: `${optional('7033105d', 'US') ?? 1} ${optional('70331063', 'US') ?? 1}`,
    photons:
      [1, columns].includes(photons?.length) && photons.some((count) => count > 0)
        ? Float32Array.from(photons)
        : undefined,
    logged: logged ? logged === 'YES' : undefined,
    hardeningCorrected: codeOf(value('70391003', 'CS')) === 'YES',
    waterMu,
  }
}
