import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { deflateSync, gzipSync } from 'node:zlib'
import { zipSync } from 'fflate'
import { beforeAll, describe, expect, test } from 'vitest'
import { decodeRle } from '../../../core/formats/dicom-in/rle'
import { parseJson } from '../../../core/formats/text/json'
import { readProtocol } from '../../../core/formats/protocol'
import { guessScanFile } from '../../../core/formats/scans/folders/guess'
import { readNumberList, readPairs } from '../../../core/formats/text/table'
import { encodeNifti } from '../../../core/formats/volume-out/nifti'
import { encodeNrrd } from '../../../core/formats/volume-out/nrrd'
import { PATIENT_AXES } from '../../../core/geometry/grid'
import { readBasisTable } from '../../../core/materials/images/basis-table'
import { range, spread } from '../../../core/numbers'
import { findSeries } from '../../../electron/dicom/find-series'
import { openSeries } from '../../../electron/dicom/open-series'
import { nodeFiles } from '../../../electron/engine/node-files'
import { openImage } from '../../../electron/engine/open-image'
import { openScan } from '../../../electron/engine/open-scan'
import { inflated, parseDicomFile } from '../../../electron/pacs/files/dicom-file'
import { EXPLICIT, toImplicit } from '../../../electron/pacs/files/elements'
import { readParts } from '../../../electron/pacs/web/multipart'
import { ctSeries, writeDicom } from '../../support/dicom-series'
import { survivesDamage } from '../../support/mutations'
import { scannerFolders } from '../../support/scanner-folders'
import { scratchFolder } from '../../support/scratch'

const root = scannerFolders()
const at = (...parts) => join(root, ...parts)
const text = (content) => Buffer.from(content)
const allFinite = (values) => expect([...values].every(Number.isFinite)).toBe(true)

const SCAN_FILE = {
  format: 'sinoptic-scan/1',
  geometry: {
    type: 'cone',
    sourceToAxis: 570,
    sourceToDetector: 1040,
    pixelSize: [1, 2],
    centre: [2, 1],
    angles: { step: 30 },
  },
  channels: [
    {
      data: 'f4.npy',
      kind: 'counts',
      flat: 1000,
      beam: { spectrum: [[60, 1]], filters: [{ material: 'Al', mm: 2.5 }] },
    },
  ],
}

beforeAll(() => {
  mkdirSync(at('arrays'))
  execFileSync('/usr/bin/python3', [join(__dirname, 'scans/write-samples.py'), at('arrays')])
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

async function readWholeScan(path) {
  const scan = await openScan(path)
  try {
    const { geometry, channels } = scan
    allFinite([
      geometry.sourceToAxis,
      geometry.sourceToDetector,
      geometry.startZ,
      ...geometry.pixelSize,
      ...geometry.centre,
    ])
    expect(Math.min(...geometry.pixelSize)).toBeGreaterThan(0)
    for (const { angles, lineIntegrals } of channels) {
      allFinite(angles)
      for (const view of spread(angles.length, 12)) {
        const values = await lineIntegrals(view)
        expect(values.length).toBe(geometry.rows * geometry.columns)
        allFinite(values)
      }
    }
  } finally {
    scan.close()
  }
}

/** Damages one file where it lies, and opens `input`. */
async function damageInPlace(file, read, runs, header?) {
  const whole = readFileSync(file)
  await survivesDamage(whole, (bytes) => (writeFileSync(file, bytes), read()), runs, header)
  writeFileSync(file, whole)
}

describe('damage gives a scan or a plain message', () => {
  test.each([
    ...['f4.npy', 'fortran.npy', 'plain.mat', 'v73.mat', 'pages.tif', 'deflated.tif', 'big.tif', 'tiled.tif'].map(
      (data) => ({ data }),
    ),
    { data: 'nested.mat', variable: 'scan/counts' },
    { data: 'frames.raw', raw: { type: 'uint16', rows: 3, columns: 5 } },
  ])('in $data', (entry) => {
    writeFileSync(
      at('arrays/scan.json'),
      JSON.stringify({ ...SCAN_FILE, channels: [{ ...SCAN_FILE.channels[0], ...entry }] }),
    )
    return damageInPlace(at('arrays', entry.data), () => readWholeScan(at('arrays')), 40)
  })

  test('in a scan file', () => {
    writeFileSync(at('arrays/scan.json'), JSON.stringify(SCAN_FILE))
    return damageInPlace(at('arrays/scan.json'), () => readWholeScan(at('arrays')), 150)
  })

  test.each([
    ...['nikon/part 7.xtekct', 'skyscan/Tooth1~00.log', 'phoenix/plug.pca', 'tiff/Angles.csv'].map((file) => [
      file,
      12,
    ]),
    ...['rtk/geometry.xml', 'rtk-arc/stack.mhd', 'arrays/helsinki.mat', 'arrays/exchange.h5', 'nexus/scan.nxs'].map(
      (file) => [file, 25],
    ),
    ...['ctpd-frames/all.dcm', 'xa-log/run.dcm', 'xa-enhanced/run.dcm', 'breast/sweep.dcm'].map((file) => [file, 20]),
  ])('in %s', (file, runs) => damageInPlace(at(file), () => readWholeScan(at(file)), runs, 1200))

  test.each([['rtk-helix', 'projections.mha'], ['rtk-arc', 'stack.zraw'], ['portal', 'RI.0.dcm'], ['ctpd-unequal/a']])(
    'in %s',
    (folder, file = readdirSync(at(folder))[0]) =>
      damageInPlace(at(folder, file), () => readWholeScan(at(folder)), 20, 900),
  )

  test('in data whose layout is guessed', () =>
    damageInPlace(at('raw/stack.bin'), () => guessScanFile(nodeFiles(), at('raw')), 3))
})

describe('damage gives an image or a plain message', () => {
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
  ])('in %s', (name, whole) => {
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

  test.each(['disc/S/I0', 'rle.dcm', 'jpeg.dcm', 'big-endian.dcm', 'deflated.dcm', 'disc/DICOMDIR'])('in %s', (file) =>
    damageInPlace(at(file), () => readSeries(at(file)), 40, 900),
  )

  test('in a zip file', () => {
    writeFileSync(
      at('a.zip'),
      zipSync({ '../I0': readFileSync(at('disc/S/I0')), 'S/I1': readFileSync(at('disc/S/I1')) }),
    )
    return damageInPlace(at('a.zip'), () => readSeries(at('a.zip')), 60, 40)
  })

  test('in run-length data', () => {
    const whole = Buffer.concat([Buffer.of(1, 0, 0, 0, 64), Buffer.alloc(59), Buffer.of(2, 7, 8, 9, 252, 5)])
    return survivesDamage(whole, (bytes) => expect(decodeRle(bytes, 8, 1)).toHaveLength(8), 200)
  })
})

describe('damage gives its content or a plain message', () => {
  test.each([
    [
      'a spectrum',
      'Tube\nkeV;photons\n20,5;1.000\n30;2,5E+3\n40;7\n',
      (bytes) => allFinite(readPairs(bytes, 'a').flat()),
    ],
    ['an angle list', '# angles\n0\t-1.5\n1\t2.5\n2\t6.5\n', (bytes) => allFinite(readNumberList(bytes, 'a'))],
    [
      'a basis table',
      'bin,water,iodine\n1,0.2,5\n2,0.18,9\n',
      (bytes) => allFinite(readBasisTable(bytes, 'a').readings.flat()),
    ],
    [
      'a protocol',
      '{"method": "pwls", /* why */ "settings": {"iterations": 5,}, "grid": {"size": [4, 4, 1]}}',
      (bytes) => readProtocol(bytes, 'a'),
    ],
  ])('in %s', (_, content, read) => survivesDamage(text(content), read, 200))

  test.each(['disc/S/I0', 'big-endian.dcm', 'deflated.dcm'])('in %s, on its way to a PACS', (name) =>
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

  test('in a multipart answer', () =>
    survivesDamage(
      text('--b\r\nA: 1\r\n\r\nfirst\r\n--b\r\n\r\nsecond\r\n--b--'),
      async (bytes) => {
        const parts = []
        const chunks = range(Math.ceil(bytes.length / 7)).map((k) => bytes.subarray(7 * k, 7 * k + 7))
        const whole = await readParts(Readable.from(chunks), 'b', (part) => parts.push(part))
        expect(parts.every((part) => bytes.includes(part))).toBe(true)
        if (whole) expect(bytes.includes('--b--')).toBe(true)
      },
      200,
    ))
})

describe('what is over a limit is refused', () => {
  const refused = (name, content, cause) => {
    const folder = scratchFolder()
    cpSync(at('rtk-arc/stack.zraw'), join(folder, 'stack.zraw'))
    writeFileSync(join(folder, name), content)
    return expect(
      /\.(nii|nrrd)/.test(name) ? openImage(join(folder, name), name) : openScan(join(folder, name)),
    ).rejects.toThrow(cause)
  }
  const words = (...numbers) => Buffer.from(Uint32Array.from(numbers).buffer)
  const rtk = (inside, prologue = '') => `${prologue}<RTKThreeDCircularGeometry>${inside}</RTKThreeDCircularGeometry>`

  test('JSON and XML that nest too deep', async () => {
    expect(() => parseJson(text('['.repeat(1e6)), 'a')).toThrow(/nested more than 32/)
    expect(parseJson(text(`["${'['.repeat(99)}"]`), 'a')).toHaveLength(1)
    await refused('a.xml', rtk('<a>'.repeat(1e5)), /nested more than 32/)
  })

  test('XML entities', async () => {
    const entities = '<!DOCTYPE a [<!ENTITY a "1"><!ENTITY b SYSTEM "stack.zraw">]>'
    for (const name of 'ab')
      await refused('a.xml', rtk(`<GantryAngle>&${name};</GantryAngle>`, entities), /not valid XML.*entity/)
  })

  test('packed data that claim more than they can hold, or than fits', async () => {
    const mat = (length) => {
      const packed = deflateSync(words(14, length))
      return Buffer.concat([text('MATLAB 5.0'.padEnd(124) + '\0\x01IM'), words(15, packed.length), packed])
    }
    await refused('a.mat', mat(4e9), /over the limit/)
    await refused('a.mat', mat(2e9), /does not unpack/)
    const nrrd = (side) =>
      Buffer.concat([text(`NRRD0004\ntype: float\nsizes: ${side} 1000 1000\nencoding: gzip\n\n`), gzipSync(words(0))])
    await refused('a.nrrd', nrrd(5000), /over the limit/)
    await refused('a.nrrd', nrrd(500), /does not unpack/)
    await refused(
      'a.mhd',
      readFileSync(at('rtk-arc/stack.mhd'), 'utf8').replace(/DimSize.*/, 'DimSize = 9000 9000 9000'),
      /over the limit/,
    )
    expect(() => decodeRle(Buffer.concat([words(1, 64), Buffer.alloc(60)]), 2 ** 40, 1)).toThrow(/damaged/)
  })

  test('a zip file whose member claims too much', async () => {
    const zip = Buffer.from(zipSync({ 'a.dcm': readFileSync(at('disc/S/I0')) }))
    zip.writeUInt32LE(2e9, zip.lastIndexOf('PK\x01\x02') + 24)
    writeFileSync(at('claim.zip'), zip)
    await expect(openSeries(at('claim.zip'))).rejects.toThrow(/claims 2000000000 bytes/)
  })

  test('folders and DICOM sequences that nest too deep', async () => {
    const folder = scratchFolder()
    cpSync(at('disc/S'), join(folder, 'a/'.repeat(40)), { recursive: true })
    expect(await findSeries([folder])).toEqual({
      series: [],
      warnings: [expect.stringContaining('nested more than 32')],
    })
    const nested = range(40).reduce((inner) => ({ ReferencedImageSequence: [inner] }), {})
    const [file] = writeDicom(ctSeries(folder, [0], { SharedFunctionalGroupsSequence: [nested] }))
    await expect(openSeries(file)).rejects.toThrow(/nested more than 32/)
    expect(() => toImplicit(parseDicomFile(readFileSync(file)).body, EXPLICIT)).toThrow(/nested more than 32/)
  })

  test('a table with too many numbers, or text that is too large', () => {
    expect(() => readNumberList(text('1\n'.repeat(5e6)), 'a')).toThrow(/over the limit/)
    expect(() => readNumberList(Buffer.alloc(2 ** 25 + 1), 'a')).toThrow(/too large/)
  })
})
