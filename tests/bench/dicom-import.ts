import { spawnSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { range } from '../../core/base/numbers'
import { installed, measureCommand, printTable, SINOPTIC, temporaryFolder } from './measure'

const [SLICES, SIDE, RUNS] = [1000, 512, 3]
const VOLUME_MEGABYTES = (SLICES * SIDE * SIDE * 4) / 1e6

/** pydicom writes the series, so that neither reader is given its own writer's files. */
const makeSeries = (slices: number, perSeries: number) => `
import os, numpy, pydicom
os.mkdir("series")
s = pydicom.Dataset()
s.update(dict(SOPClassUID=pydicom.uid.CTImageStorage, Modality="CT", PatientID="bench", StudyInstanceUID="1.2.3.1",
    PatientName="Bench", ImageOrientationPatient=[1, 0, 0, 0, 1, 0], PixelSpacing=[0.7, 0.7], Rows=${SIDE},
    Columns=${SIDE}, SamplesPerPixel=1, PhotometricInterpretation="MONOCHROME2", BitsAllocated=16, BitsStored=12,
    HighBit=11, PixelRepresentation=0, RescaleSlope=1, RescaleIntercept=-1024))
s.file_meta = pydicom.dataset.FileMetaDataset()
s.file_meta.TransferSyntaxUID = pydicom.uid.ExplicitVRLittleEndian
s.is_little_endian, s.is_implicit_VR = True, False
random = numpy.random.default_rng(1)
for z in range(${slices}):
    s.SOPInstanceUID, s.InstanceNumber, s.ImagePositionPatient = f"1.2.3.3.{z}", z + 1, [0, 0, z / 2]
    s.SeriesInstanceUID = f"1.2.3.2.{z // ${perSeries} + 1}"
    s.PixelData = random.integers(0, 4096, ${SIDE * SIDE}, "uint16").tobytes()
    s.save_as(f"series/{z}.dcm", write_like_original=False)
`

/** Into `series` in the folder. False where there is no pydicom. */
export const writeSeries = (folder: string, slices: number, perSeries = slices) =>
  spawnSync('/usr/bin/python3', ['-c', makeSeries(slices, perSeries)], { cwd: folder }).status === 0

const READERS = {
  'sinoptic convert': [...SINOPTIC, 'convert', 'series', '--format', 'nii', '--out', 'out'],
  'plastimatch convert': ['plastimatch', 'convert', '--input', 'series', '--output-img', 'out/image.nii'],
}

export async function dicomImport() {
  using folder = temporaryFolder()
  if (!writeSeries(folder.path, SLICES)) {
    return console.log('\nDICOM import is skipped: its series could not be written. It needs python3-pydicom.')
  }
  const readers = Object.entries(READERS).filter(([, [program]]) => installed(program))
  const runs = range(RUNS).map(() =>
    readers.map(([, command]) => {
      rmSync(join(folder.path, 'out'), { recursive: true, force: true })
      return measureCommand(command, folder.path)
    }),
  )
  printTable(`DICOM to NIfTI, ${SLICES} slices of ${SIDE} x ${SIDE} (shortest time and highest peak of ${RUNS} runs)`, [
    ['', 'seconds', 'peak MB', 'peak over the float32 volume'],
    ...readers.map(([name], i) => {
      const peak = Math.max(...runs.map((run) => run[i].megabytes))
      const seconds = Math.min(...runs.map((run) => run[i].seconds))
      return [name, seconds.toFixed(1), peak.toFixed(0), (peak / VOLUME_MEGABYTES).toFixed(2)]
    }),
  ])
}
