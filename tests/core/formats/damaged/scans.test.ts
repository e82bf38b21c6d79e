import { execFileSync } from 'node:child_process'
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { spread } from '../../../../core/base/numbers'
import { guessScanFile } from '../../../../core/formats/scans/folders/guess'
import { openScan } from '../../../../electron/engine/open-scan'
import { nodeFiles } from '../../../../electron/files/node-files'
import { allFinite, damageInPlace } from '../../../support/mutations'
import { scannerFolders } from '../../../support/scanner-folders'

// Damage gives a scan or a plain message.

const { at } = scannerFolders('folders', 'dicom')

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
  execFileSync('/usr/bin/python3', [join(__dirname, '../scans/write-samples.py'), at('arrays')])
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

test.each([
  ...['f4.npy', 'fortran.npy', 'plain.mat', 'v73.mat', 'pages.tif', 'deflated.tif', 'big.tif', 'tiled.tif'].map(
    (data) => ({ data }),
  ),
  { data: 'nested.mat', variable: 'scan/counts' },
  { data: 'frames.raw', raw: { type: 'uint16', rows: 3, columns: 5 } },
])('damage in $data', (entry) => {
  writeFileSync(
    at('arrays/scan.json'),
    JSON.stringify({ ...SCAN_FILE, channels: [{ ...SCAN_FILE.channels[0], ...entry }] }),
  )
  return damageInPlace(at('arrays', entry.data), () => readWholeScan(at('arrays')), 40)
})

test('damage in a scan file', () => {
  writeFileSync(at('arrays/scan.json'), JSON.stringify(SCAN_FILE))
  return damageInPlace(at('arrays/scan.json'), () => readWholeScan(at('arrays')), 150)
})

test.each([
  ...['nikon/part 7.xtekct', 'skyscan/Tooth1~00.log', 'phoenix/plug.pca', 'tiff/Angles.csv'].map((file) => [file, 12]),
  ...['rtk/geometry.xml', 'rtk-arc/stack.mhd', 'arrays/helsinki.mat', 'arrays/exchange.h5', 'nexus/scan.nxs'].map(
    (file) => [file, 25],
  ),
  ...['ctpd-frames/all.dcm', 'xa-log/run.dcm', 'xa-enhanced/run.dcm', 'breast/sweep.dcm'].map((file) => [file, 20]),
])('damage in %s', (file, runs) => damageInPlace(at(file), () => readWholeScan(at(file)), runs, 1200))

test.each([['rtk-helix', 'projections.mha'], ['rtk-arc', 'stack.zraw'], ['portal', 'RI.0.dcm'], ['ctpd-unequal/a']])(
  'in %s',
  (folder, file = readdirSync(at(folder))[0]) =>
    damageInPlace(at(folder, file), () => readWholeScan(at(folder)), 20, 900),
)

test('damage in data whose layout is guessed', () =>
  damageInPlace(at('raw/stack.bin'), () => guessScanFile(nodeFiles(), at('raw')), 3))
