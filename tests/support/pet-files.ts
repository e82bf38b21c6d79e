import { join } from 'node:path'
import { eventBlock } from '../../core/data/pet/events'
import { bytesOf } from '../../core/formats/bytes'
import { encodeFile, elementsOf } from '../../core/formats/dicom-out/encode'
import { segmentsOfSpan } from '../../core/geometry/pet/scanner'
import { openPet } from '../../electron/engine/open-pet'
import { folderWith, SMALL } from './pet'

// Three rings of a 36-crystal mMR. In memory its segments -1, 0 and +1 have planes 0-1, 2-4 and 5-6.
export const TINY = { ...SMALL, rings: 3, crystals: 36, views: 18, bins: 8, segments: segmentsOfSpan(3, 1, 1) }
export const LINES = 18 * 8
export const SIEMENS = `!INTERFILE:=
!originating system:=2008
name of data file:=data.bin
image data byte order:=LITTLEENDIAN
number of rings:=3
number of detectors per ring:=36
%axial compression:=1
%maximum ring difference:=1
`
export const SIEMENS_SINOGRAM = `${SIEMENS}number format:=signed integer
!number of bytes per pixel:=2
matrix size [1]:=8
matrix size [2]:=18
matrix size [3]:=7
%number of TOF time bins:=3
number of scan data types:=2
scan data type description [1]:=prompts
scan data type description [2]:=randoms
`
export const LIST_MODE = `${SIEMENS}data format:=CoincidenceList\n%number of projections:=8\n%number of views:=18\nimage duration (sec):=900\n`

export const timeTag = (milliseconds) => 2 ** 31 + (milliseconds % 2 ** 29)
export const open = (files, name = 'scan.json') => openPet(join(folderWith(files), name))

/** A scan's prompts as [bin, time], read a few rows at a time. */
export function eventsIn({ events }, scanner, step = 1000) {
  const [read, block] = [events.reader(scanner), eventBlock(events.rows)]
  for (let row = 0; row < events.rows; row += step) read(row, step, block)
  return Array.from({ length: block.count }, (_, at) => [block.bins[at], block.times[at] + 0])
}

/** Data and their Interfile header, wrapped as Siemens does. */
export function ptdOf(data, header, attributes = {}) {
  const text = Buffer.from(header.padEnd(2 * Math.ceil(header.length / 2 + 1), '\0'))
  const start = Buffer.from([0x29, 0, 0x10, 0x10, 0x4f, 0x42, 0, 0, text.length & 255, text.length >> 8, 0, 0])
  const uids = { classUid: '1.3.12.2.1107.5.9.1', instanceUid: '1.2.3.4' }
  const emptyPixels = 12
  const standard = encodeFile(uids, elementsOf(attributes), new Uint16Array()).subarray(0, -emptyPixels)
  const dicom = Buffer.concat([standard, start, text])
  return Buffer.concat([
    bytesOf(data),
    dicom,
    bytesOf(Uint32Array.of(dicom.length)),
    Buffer.from('LARGE_PET_LM_RAWDATA'),
  ])
}

export function npyTable(rows, type = '<f4', fortran = false) {
  const text = `{'descr': '${type}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${rows.length}, ${rows[0].length}), }`
  const values = fortran ? rows[0].flatMap((_, column) => rows.map((row) => row[column])) : rows.flat()
  const data =
    type === '<i8'
      ? BigInt64Array.from(values, BigInt)
      : { '<f4': Float32Array, '<f8': Float64Array }[type].from(values)
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\0\x76\0${text.padEnd(117)}\n`, 'latin1'), Buffer.from(data.buffer)])
}
