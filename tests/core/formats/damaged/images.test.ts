import { execFileSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { zipSync } from 'fflate'
import { beforeAll, expect, test } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { decodeRle } from '../../../../core/formats/dicom-in/rle'
import { encodeNifti } from '../../../../core/formats/volume-out/nifti'
import { encodeNrrd } from '../../../../core/formats/volume-out/nrrd'
import { PATIENT_AXES } from '../../../../core/geometry/grid'
import { openSeries } from '../../../../electron/dicom/open-series'
import { openImage } from '../../../../electron/engine/open-image'
import { inflated, parseDicomFile } from '../../../../electron/pacs/files/dicom-file'
import { toImplicit } from '../../../../electron/pacs/files/elements'
import { ctSeries, writeDicom } from '../../../support/dicom-series'
import { allFinite, damageInPlace, survivesDamage } from '../../../support/mutations'
import { sharedFolder } from '../../../support/scratch'

// Damage gives an image or a plain message.

const at = sharedFolder()
const text = (content) => Buffer.from(content)

beforeAll(() => {
  const [slice] = writeDicom(
    ctSeries(at('disc/S'), [0, 2], {
      PatientName: 'A^B',
      ReferencedImageSequence: [{ ReferencedSOPInstanceUID: '1.2' }],
      StudyID: '1',
      StudyDate: '20200101',
      StudyTime: '1200',
      SeriesNumber: 1,
    }),
  )
  execFileSync('dcmmkdir', ['+r', 'S'], { cwd: at('disc') })
  execFileSync('dcmcrle', [slice, at('rle.dcm')])
  execFileSync('dcmcjpeg', ['+e1', slice, at('jpeg.dcm')])
  execFileSync('dcmconv', ['+tb', '-e', slice, at('big-endian.dcm')])
  execFileSync('dcmconv', ['+td', slice, at('deflated.dcm')])
})

const values = Float32Array.from(range(24))
const grid = { size: [4, 3, 2], voxel: [1, 2, 3], centre: [5, 6, 7] }
const map = {
  name: 'image',
  unit: 'HU',
  quantity: { kind: 'attenuation' },
  grid,
  axes: PATIENT_AXES,
  values,
} as never
const [nifti, nrrd] = [encodeNifti, encodeNrrd].map((encode) => Buffer.concat([...encode(map)]))
const packedNrrd = Buffer.concat([
  text(nrrd.subarray(0, -96).toString().replace(': raw', ': gzip')),
  gzipSync(nrrd.subarray(-96)),
])

test.each([
  ['a.nii', nifti],
  ['a.nii.gz', gzipSync(nifti)],
  ['a.nrrd', nrrd],
  ['packed.nrrd', packedNrrd],
])('damage in %s', (name, whole) => {
  writeFileSync(at(name), whole)
  return damageInPlace(
    at(name),
    async () => {
      const { grid, values } = await openImage(at(name), name)
      expect(values.length).toBe(grid.size[0] * grid.size[1] * grid.size[2])
      allFinite([...grid.voxel, ...grid.centre])
    },
    150,
  )
})

const readSeries = async (path) => allFinite((await openSeries(path)).grid.voxel)

test.each(['disc/S/I0', 'rle.dcm', 'jpeg.dcm', 'big-endian.dcm', 'deflated.dcm', 'disc/DICOMDIR'])(
  'damage in %s',
  (file) => damageInPlace(at(file), () => readSeries(at(file)), 40, 900),
)

test('damage in a zip file', () => {
  writeFileSync(at('a.zip'), zipSync({ '../I0': readFileSync(at('disc/S/I0')), 'S/I1': readFileSync(at('disc/S/I1')) }))
  return damageInPlace(at('a.zip'), () => readSeries(at('a.zip')), 60, 40)
})

test('damage in run-length data', () => {
  const whole = Buffer.concat([Buffer.of(1, 0, 0, 0, 64), Buffer.alloc(59), Buffer.of(2, 7, 8, 9, 252, 5)])
  return survivesDamage(whole, (bytes) => expect(decodeRle(bytes, 8, 1)).toHaveLength(8), 200)
})

test.each(['disc/S/I0', 'big-endian.dcm', 'deflated.dcm'])('damage in %s, on its way to a PACS', (name) =>
  survivesDamage(
    readFileSync(at(name)),
    (bytes) => {
      const file = parseDicomFile(bytes)
      if (file?.encoding.explicit) toImplicit(inflated(file), file.encoding)
    },
    200,
    900,
  ),
)
