import { execFileSync } from 'node:child_process'
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, onTestFinished, test } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { ctJob } from '../../../../core/engine/ct/ct-job'
import { openScan } from '../../../../electron/engine/open-scan'
import { outsideData } from '../../../support/outside-data'
import { sharedFolder } from '../../../support/scratch'
import { testWithData } from '../../../support/test-with-data'

const at = sharedFolder()
beforeAll(() => void execFileSync('/usr/bin/python3', [join(__dirname, 'write-samples.py'), at()]))

const GEOMETRY = {
  type: 'cone',
  sourceToAxis: 570,
  sourceToDetector: 1040,
  pixelSize: [1, 2],
  centre: [2, 1],
  angles: { start: 5, step: -30 },
}
const countsOf = (view) => range(15).map((at) => 100 + 15 * view + at)
const integralsOf = (view) =>
  countsOf(view).map((count, at) => Math.log((980 + 9 * (at % 5) + Math.floor(at / 5)) / (count - 20 - (at % 5))))

async function open(name) {
  const scan = await openScan(at(name))
  onTestFinished(() => scan.close())
  return scan
}

function described(channel, geometry = {}, top = {}) {
  const channels = [{ data: 'f4.npy', kind: 'counts', flat: 1000, ...channel }]
  writeFileSync(
    at('scan.json'),
    JSON.stringify({
      format: 'sinoptic-scan/1',
      modality: 'CT',
      geometry: { ...GEOMETRY, ...geometry },
      channels,
      ...top,
    }),
  )
  return open('scan.json')
}

test.each([
  ...['f4', 'f8be', 'u2', 'i4be', 'i8', 'f2', 'fortran'].map((name) => ({ data: `${name}.npy` })),
  { data: 'sinograms.npy', order: ['row', 'view', 'column'] },
  { data: 'swapped.npy', order: 'views, columns, rows' },
  { data: 'frames.raw', raw: { type: 'uint16', rows: 3, columns: 5, byteOrder: 'big' } },
  { data: 'spaced.raw', raw: { type: 'float32', rows: 3, columns: 5, offset: 7, gap: 3 } },
  { data: 'part*.tif' },
  { data: 'plain.mat' },
  { data: 'nested.mat', variable: 'scan.counts' },
  { data: 'v73.mat' },
  { data: 'chunked.h5', variable: '/entry/counts' },
  ...['pages', 'deflated', 'big', 'tiled'].map((name) => ({ data: `${name}.tif` })),
  { data: 'VIEWS\\view_*.tif' },
])('%j reads as it was written', async (entry) => {
  const { geometry, channels, warnings } = await described(entry)
  expect(geometry).toMatchObject({ rows: 3, columns: 5, centre: [2, 1], pixelSize: [1, 2] })
  expect(channels[0].angles).toEqual(range(12).map((view) => 5 - 30 * view))
  for (const view of [11, 0, 9, 1]) expect([...(await channels[0].counts(view))]).toEqual(countsOf(view))
  expect(await channels[0].lineIntegrals(4, [1, 2])).toEqual((await channels[0].lineIntegrals(4)).slice(5))
  expect(warnings()).toEqual([])
})

test('a stack of flats is averaged, and the dark is taken from both', async () => {
  const { channels } = await described({ flat: 'flats.tif', dark: 'dark.npy' })
  const integrals = await channels[0].lineIntegrals(4)
  integralsOf(4).forEach((expected, at) => expect(integrals[at]).toBeCloseTo(expected, 5))
})

test('a Data Exchange file gives its flats, darks, angles and pixel size', async () => {
  const { geometry, channels } = await open('exchange.h5')
  expect(geometry).toMatchObject({ type: 'parallel', pixelSize: [0.0025, 0.0025] })
  expect(channels[0].angles[3]).toBeCloseTo(30, 9)
  expect((await channels[0].lineIntegrals(4))[7]).toBeCloseTo(integralsOf(4)[7], 5)
})

test('a Helsinki file gives its geometry and its tube', async () => {
  const scan = await open('helsinki.mat')
  const { geometry, channels } = scan
  const unitsOf = (recipe) => ctJob({ given: {}, notes: {} }, {}, recipe, scan).recipe.units
  expect([{}, { units: 'hu' }, { beams: [{ kVp: 45 }] }].map(unitsOf)).toEqual(['mu', 'hu', undefined])
  expect(geometry).toMatchObject({
    type: 'fan',
    sourceToAxis: 400,
    sourceToDetector: 550,
    pixelSize: [0.2, 0.2],
    columns: 5,
  })
  expect(channels[0].beam).toMatchObject({ kVp: 45, anode: 'Mo', filters: [{ material: 'Al', mm: 0.5 }] })
  expect((await channels[0].lineIntegrals(2))[1]).toBeCloseTo(1.31, 6)
})

test("a Helsinki file's unit of length is understood or refused, never taken for mm", async () => {
  expect((await open('helsinki-Centimetres.mat')).geometry.sourceToAxis).toBe(4000)
  await expect(open('helsinki-inch.mat')).rejects.toThrow(/lengths in "inch"/)
})

test('numbers may stand in quotes, but a name of digits stays a name', async () => {
  copyFileSync(at('f4.npy'), at('2024'))
  const { geometry, channels } = await described({ data: '2024', flat: '1000' }, { sourceToAxis: '570,5' })
  expect([geometry.sourceToAxis, channels[0].openBeam[0]]).toEqual([570.5, 1000])
})

test('a scan file reads in UTF-16 and any letter case, with its side files as a spreadsheet saves them', async () => {
  writeFileSync(
    at('angles.txt'),
    `Winkel in \xb0\r\n${range(12)
      .map((view) => `${view * 7},5`)
      .join('\r\n')}\r\n`,
    'latin1',
  )
  writeFileSync(at('tube.csv'), '\ufeffkeV;photons\n60,5;2\n40;1,5E+3\n')
  const beam = { Spectrum: 'Tube.CSV', DETECTOR: 'Photon-Counting' }
  const scan = {
    Format: 'Sinoptic-Scan/1',
    Geometry: { TYPE: 'Parallel', PixelSize: 2, Center: [2, 1], Angles: 'angles.txt' },
    Channels: [{ Data: 'F4.NPY', Kind: 'Counts', Flat: 1000, Darkk: 5, beam }],
  }
  writeFileSync(at('scan.json'), `\ufeff${JSON.stringify(scan)}`, 'utf16le')
  const { channels, warnings } = await open('.')
  expect(channels[0].angles[2]).toBe(14.5)
  expect(channels[0].beam).toEqual({
    detector: 'photon-counting',
    spectrum: [
      [40, 1500],
      [60.5, 2],
    ],
  })
  expect(warnings()).toEqual([expect.stringMatching(/"channels\[0\].darkk" means nothing.*Did you mean "dark"/)])
})

test.each([
  [{}, { sourceToDetector: -1 }, {}, /"geometry.sourceToDetector" cannot be -1/],
  [{}, { sourceToDetector: 100 }, {}, /nearer than the axis/],
  [{}, { angles: [1, 2, 3] }, {}, /3 angles, but .*f4.npy has 12 views/],
  [{}, { angles: { start: 0, step: 0 } }, {}, /same angle/],
  [{}, {}, { format: 'sinoptic-scan/2' }, /sinoptic-scan\/2/],
  [{ kind: undefined }, {}, {}, /"channels\[0\].kind" is missing/],
  [{ data: 'gone.npy' }, {}, {}, /no file .*gone.npy/],
  [{ data: 'views/*.png' }, {}, {}, /No file matches/],
  [{ data: 'nested.mat' }, {}, {}, /scan\/counts, scan\/other/],
  [{ data: 'frames.raw', raw: { type: 'uint16', rows: 7, columns: 5 } }, {}, {}, /no whole number/],
  [{ flat: 'swapped.npy' }, {}, {}, /swapped.npy is 12 x 5 x 3, which does not fit the 3 x 5/],
  [{ flat: 10, dark: 500 }, {}, {}, /no brighter than its dark/],
  [{ beam: { kVp: 80, filters: [{ material: 'Al', mm: -1 }] } }, {}, {}, /cannot be negative/],
  [{ beam: { kVp: 80, filters: [{ material: 'unobtainium', mm: 1 }] } }, {}, {}, /scan.json.*unobtainium/],
])('%j %j %j is refused with its cause', async (channel, geometry, top, cause) => {
  await expect(described(channel, geometry, top)).rejects.toThrow(cause)
})

test.each([
  [{ kind: 'line-integrals' }, {}, /far too much for line integrals/],
  [{ flat: 1e9 }, {}, /comes near its flat/],
  [{ flat: undefined }, {}, /has no flat/],
  [{ KVP: 80 }, {}, /"channels\[0\].kVp" .* belongs elsewhere/],
  [{}, { pixelSize: undefined }, /taken as 1 mm/],
  [{}, { centre: undefined }, /middle column \(2\)/],
])('%j %j gets a warning', async (channel, geometry, warning) => {
  expect((await described(channel, geometry)).warnings().join()).toMatch(warning)
})

test('an array that does not describe itself asks for a scan file', async () => {
  await expect(open('plain.mat')).rejects.toThrow(/scan.json/)
})

async function readAll(name, bytes) {
  const damaged = `damaged-${name}`
  writeFileSync(at(damaged), bytes)
  const scan = await (/exchange|helsinki/.test(name)
    ? open(damaged)
    : described({ data: damaged, variable: name === 'nested.mat' ? 'scan/counts' : undefined }))
  try {
    for (const view of range(scan.channels[0].angles.length)) await scan.channels[0].lineIntegrals(view)
  } finally {
    scan.close()
  }
}

const PARSED = ['f4.npy', 'plain.mat', 'nested.mat', 'helsinki.mat', 'pages.tif', 'deflated.tif', 'exchange.h5']

test.each(PARSED)('half of %s is refused by name', async (name) => {
  const whole = readFileSync(at(name))
  await expect(readAll(name, whole.subarray(0, whole.length / 2))).rejects.toThrow(`damaged-${name}`)
})

testWithData('the measured tooth and disc give the axes that their credits state', async () => {
  const axisOf = async (path) => (await openScan(outsideData(`measured/${path}`))).geometry.centre[0]
  expect(Math.abs((await axisOf('aps-parallel-tooth/tooth.h5')) - 296)).toBeLessThan(0.3)
  expect(Math.abs((await axisOf('htc2022-fan-acrylic/htc2022_02b_full.mat')) - 279.35)).toBeLessThan(0.15)
})
