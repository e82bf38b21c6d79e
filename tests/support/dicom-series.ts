import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { range } from '../../core/base/numbers'
import { positionOf } from '../../core/geometry/grid'

export const [COLUMNS, ROWS] = [40, 36]

/** Linear in the patient position, so that linear interpolation gives it back exactly. */
export const ramp = ([x, y, z]) => 3 * x - 5 * y + 7 * z

export function writeDicom(files) {
  execFileSync('/usr/bin/python3', ['-W', 'ignore', join(__dirname, 'write-dicom.py')], {
    input: JSON.stringify(files),
  })
  return files.map(({ path }) => path)
}

let instances = 0

/** A CT slice of the ramp, in steps of 0.1 HU unless `changes` say otherwise. A null removes an attribute. */
export function ctSlice(path: string, position: number[], changes = {}) {
  const attributes = {
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.2',
    SOPInstanceUID: `1.2.3.4.${++instances}`,
    ImageType: ['ORIGINAL', 'PRIMARY', 'AXIAL'],
    Modality: 'CT',
    PatientName: 'Ramp^Rita',
    PatientID: 'P1',
    StudyInstanceUID: '1.2.3.1',
    SeriesInstanceUID: '1.2.3.2',
    KVP: 120,
    ImagePositionPatient: position,
    ImageOrientationPatient: [1, 0, 0, 0, 1, 0],
    PixelSpacing: [0.75, 0.5],
    Rows: ROWS,
    Columns: COLUMNS,
    SamplesPerPixel: 1,
    PhotometricInterpretation: 'MONOCHROME2',
    BitsAllocated: 16,
    BitsStored: 16,
    HighBit: 15,
    PixelRepresentation: 1,
    RescaleSlope: 0.1,
    RescaleIntercept: -10,
    ...changes,
  }
  const { Columns, Rows, PixelSpacing, ImageOrientationPatient: cosines, RescaleSlope, RescaleIntercept } = attributes
  const pixels = range(Columns * Rows).map((i) => {
    const [across, down] = [(i % Columns) * PixelSpacing[1], Math.floor(i / Columns) * PixelSpacing[0]]
    const point = position.map((start, axis) => start + across * cosines[axis] + down * cosines[axis + 3])
    return Math.round((ramp(point) - RescaleIntercept) / RescaleSlope)
  })
  return { path, attributes, pixels }
}

export const ctSeries = (folder: string, depths: number[], changes = {}) =>
  depths.map((z, i) => ctSlice(join(folder, `I${i}`), [-8, 3, z], { InstanceNumber: i + 1, ...changes }))

/** The largest difference from the ramp at the voxels' own patient positions, over those that `counts`. */
export function rampError(volume, counts: (value, index) => boolean = () => true) {
  const [columns, rows] = volume.grid.size
  return volume.values.reduce((worst, value, i) => {
    const index = [i % columns, Math.floor(i / columns) % rows, Math.floor(i / columns / rows)]
    return counts(value, index) ? Math.max(worst, Math.abs(value - ramp(positionOf(volume, index)))) : worst
  }, 0)
}

/** Makes a CT header one of PET in Bq/ml, decayed to the injection of 200 MBq. It gives no weight. */
export const AS_PET = {
  ...{ SOPClassUID: '1.2.840.10008.5.1.4.1.1.128', Modality: 'PT', KVP: null, Units: 'BQML', DecayCorrection: 'ADMIN' },
  RadiopharmaceuticalInformationSequence: [{ RadionuclideTotalDose: 2e8, RadionuclideHalfLife: 6586.2 }],
}
