import { rounded } from '../../core/base/numbers'
import type { Attributes } from '../../core/data/result/origin'
import { positiveOf, textOf } from '../../core/formats/dicom-in/values'
import { dicomDate } from '../shared/wording'

/** Two scanners of one model are told apart by their station names and serial numbers. */
function scannerOf(header: Attributes): string {
  const [station, serial] = [textOf(header.StationName), textOf(header.DeviceSerialNumber)]
  const model = `${textOf(header.Manufacturer)} ${textOf(header.ManufacturerModelName)}`.trim()
  return [station, model, serial && `no. ${serial}`].filter(Boolean).join(', ') || 'Unnamed scanner'
}

function scannedAt(header: Attributes): string | undefined {
  const level = ['Acquisition', 'Series', 'Study'].find((name) => /^\d{8}$/.test(textOf(header[`${name}Date`])))
  if (!level) return undefined
  const time = /^(\d\d):?(\d\d)/.exec(textOf(header[`${level}Time`]))
  return dicomDate(textOf(header[`${level}Date`])) + (time ? ` ${time[1]}:${time[2]}` : '')
}

/** Which scanner took an image, when and how. */
export function scannerFacts(header: Attributes) {
  const [kVp, thickness] = [positiveOf(header.KVP), positiveOf(header.SliceThickness)]
  const technique = [kVp && `${kVp} kV`, thickness && `${rounded(thickness, 3)} mm`, textOf(header.ConvolutionKernel)]
  return {
    scanner: scannerOf(header),
    scanned: scannedAt(header),
    technique: technique.filter(Boolean).join(', '),
    mAs: positiveOf(header.Exposure ?? header.ExposureInmAs),
  }
}
