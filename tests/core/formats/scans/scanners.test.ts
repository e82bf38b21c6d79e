import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { zipSync } from 'fflate'
import { describe, expect, onTestFinished, test } from 'vitest'
import { rectified } from '../../../../core/corrections/rectify'
import { NeedsSetUp } from '../../../../core/errors'
import { guessScanFile } from '../../../../core/formats/scans/folders/guess'
import { beamOfTube } from '../../../../core/formats/scans/tube'
import { posesOf } from '../../../../core/geometry/geometry'
import { mean, range, spread } from '../../../../core/numbers'
import { projectEllipsoids } from '../../../../core/phantoms/ellipsoid'
import { openBeamIn } from '../../../../core/scan/scan'
import { holdsImages } from '../../../../electron/dicom/kinds'
import { nodeFiles } from '../../../../electron/engine/node-files'
import { openScan } from '../../../../electron/engine/open-scan'
import { describeScan } from '../../../../electron/workers/tasks/describe-scan'
import { openDevice } from '../../../support/devices'
import { LOPSIDED, scannerFolders } from '../../../support/scanner-folders'
import { meanNear, run } from '../../../support/scans'
import { scratchFolder } from '../../../support/scratch'
import { sharedData, testWithData } from '../../../support/shared-data'

const root = scannerFolders()

async function open(path, series?) {
  const scan = await openScan(path.startsWith('/') ? path : join(root, path), series)
  onTestFinished(() => scan.close())
  return scan
}

/** A copy of a scanner's folder, with one of its text files changed. */
function edited(name, file?, change?) {
  const copy = scratchFolder()
  cpSync(join(root, name), copy, { recursive: true })
  if (file) writeFileSync(join(copy, file), change(readFileSync(join(copy, file), 'latin1')))
  return copy
}

/** How far, on average, the views lie from what the scan's own geometry sees of the phantom. */
async function misfit({ geometry, channels }) {
  const errors = []
  for (const { angles, lineIntegrals } of channels) {
    const poses = posesOf(geometry, angles)
    for (const view of spread(angles.length, 9)) {
      const exact = projectEllipsoids(LOPSIDED, geometry, poses[view])
      errors.push(mean((await lineIntegrals(view)).map((value, at) => Math.abs(value - exact[at]))))
    }
  }
  return Math.max(...errors)
}

// A tenth of a column misplaced gives a misfit of 0.01.
const [EXACT, ESTIMATED] = [0.001, 0.015]

test.each([
  ['nikon', EXACT],
  ['nikon/part 7.xtekct', EXACT],
  ['nikon/part 7_0004.tif', EXACT],
  ['nikon-mirrored', EXACT],
  ['skyscan', ESTIMATED],
  ['skyscan/Tooth1~00_rec.log', ESTIMATED],
  ['skyscan-reversed', ESTIMATED],
  ['phoenix', EXACT],
  ...['rtk', 'rtk/geometry.xml', 'rtk-arc/stack.mhd', 'rtk-helix', 'rtk-parallel'].map((name) => [name, EXACT]),
  ['nexus', ESTIMATED],
  ...['ctpd', 'ctpd-dual', 'ctpd-frames', 'ctpd-frames/all.dcm', 'portal', 'breast'].map((name) => [name, EXACT]),
  ...['xa', 'xa-log', 'xa-enhanced', 'dx'].map((name) => [name, ESTIMATED]),
])('every ray of %s passes where it was written', async (path, most) => {
  expect(await holdsImages(join(root, path))).toBe(false)
  expect(await misfit(await open(path))).toBeLessThan(most)
})

test('a detector that RTK leans and turns is set upright', async () => {
  const scan = await open('rtk-leaning')
  expect(scan.geometry).toMatchObject({ tilt: 4, roll: -3 })
  const upright = (changes) => misfit(rectified({ ...scan, geometry: { ...scan.geometry, ...changes } }))
  expect(await upright({})).toBeLessThan(await upright({ tilt: -4 }))
  expect(await upright({})).toBeLessThan((await upright({ roll: 3 })) / 3)
})

test.each(['nikon-mirrored', 'rtk', 'ctpd'])('some rows of %s are those of the whole view', async (name) => {
  const [{ lineIntegrals }] = (await open(name)).channels
  expect(await lineIntegrals(3, [2, 3])).toEqual((await lineIntegrals(3)).slice(2 * 48, 5 * 48))
})

test.each(['nikon-mirrored', 'skyscan', 'rtk-leaning', 'ctpd', 'xa'])(
  '%s reconstructs with each sphere in its place',
  async (name) => {
    const recipe = { method: 'fbp', units: 'mu', size: [40, 40, 8], voxel: [4, 4, 4] } as const
    const [image] = (await run(await openDevice('cpu'), await open(name), recipe)).maps
    const [body, ...spheres] = LOPSIDED
    for (const { centre, value } of spheres) expect(meanNear(image, centre, 7) - body.value).toBeCloseTo(value, 2.6)
  },
)

test.each([
  ['nikon', { kVp: 160, anode: 'W', filters: [{ material: 'Cu', mm: 0.25 }] }],
  [
    'skyscan',
    {
      kVp: 80,
      filters: [
        { material: 'Al', mm: 0.5 },
        { material: 'Cu', mm: 0.038 },
      ],
    },
  ],
  ['phoenix', { kVp: 120, filters: [{ material: 'Cu', mm: 0.2 }] }],
  ['nexus', { spectrum: [[53, 1]] }],
  ['ctpd', { kVp: 120 }],
  ['dx', { kVp: 90, filters: [{ material: 'Al', mm: 2.5 }] }],
  ['breast', { kVp: 30, anode: 'Rh', filters: [{ material: 'Ag', mm: 0.05 }] }],
])('the beam of %s comes along', async (name, beam) => {
  expect((await open(name)).channels[0].beam).toMatchObject(beam)
})

test('a tube that cannot be modelled, or a filter that cannot be read, gets a warning', async () => {
  const portal = await open('portal')
  expect(portal.channels[0].beam).toBeUndefined()
  expect(portal.warnings().join()).toMatch(/cannot be modelled/)
  const warnings = []
  expect(beamOfTube({ kVp: 90, filters: 'Al+Cu' }, 'a.log', warnings)).toMatchObject({ kVp: 90, filters: [] })
  expect(warnings[0]).toMatch(/"Al\+Cu" was not understood/)
})

describe('a plain folder', () => {
  test('is sorted by number, with its flats averaged and the angles of its flats left out', async () => {
    for (const path of ['tiff', 'tiff/Angles.csv']) {
      const scan = await open(path)
      expect(await misfit({ ...scan, geometry: { ...scan.geometry, pixelSize: [4, 4] } })).toBeLessThan(ESTIMATED)
      expect(scan.warnings().join()).toMatch(/48 angles for 45 views.*parallel beam was assumed/)
    }
  })

  test.each([
    ['full', 6],
    ['closed', 6],
    ['half', 4],
  ])('a %s turn with no angles is known by its ends', async (name, step) => {
    expect((await open(`sinogram-${name}`)).channels[0].angles[10]).toBeCloseTo(10 * step, 9)
  })

  test.each(['sinogram-short', 'raw', 'raw/stack.bin'])('%s needs the set-up form', async (name) => {
    await expect(open(name)).rejects.toBeInstanceOf(NeedsSetUp)
  })

  test('a damaged file does not', async () => {
    const copy = edited('sinogram-short')
    truncateSync(join(copy, 'slice0.tif'), 1000)
    await expect(open(copy)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining('slice0.tif'),
    })
  })

  test('the form starts from what the folder shows, and that opens as a scan file', async () => {
    const { folder, shape, ...guess } = await guessScanFile(nodeFiles(), edited('tiff'))
    expect(shape).toEqual([45, 12, 48])
    expect(guess.channels[0]).toMatchObject({
      data: 'Tomo/dark_nut_*.tif',
      kind: 'counts',
      dark: 'dark_nut_dark_*.TIFF',
    })
    writeFileSync(
      join(folder, 'scan.json'),
      JSON.stringify({ ...guess, geometry: { ...guess.geometry, type: 'parallel', pixelSize: 4 } }),
    )
    expect(await misfit(await open(folder))).toBeLessThan(ESTIMATED)
  })

  test('the layout of headerless data is guessed from their bytes', async () => {
    const { channels, shape } = await guessScanFile(nodeFiles(), join(root, 'raw'))
    expect(channels[0].raw).toEqual({ type: 'uint16', byteOrder: 'big', rows: 12, columns: 48, offset: 100 })
    expect(shape).toEqual([60, 12, 48])
  })

  testWithData('the measured ones give the angles and axes that their credits state', async () => {
    const [pin, rods] = [
      await open(sharedData('measured/diamond-parallel-tiff-stack')),
      await open(sharedData('measured/neutron-parallel-rings')),
    ]
    expect([0, 90].map((view) => pin.channels[0].angles[view])).toEqual([-88.2, expect.closeTo(91.8, 3)])
    expect(Math.abs(pin.geometry.centre[0] - 85.8)).toBeLessThan(0.3)
    expect(rods.channels[0].angles[458]).toBeCloseTo(360, 9)
    expect(Math.abs(rods.geometry.centre[0] - 245)).toBeLessThan(0.3)
    const { shape, channels } = await guessScanFile(nodeFiles(), sharedData('measured/mv-tomosynthesis-rando'))
    expect([shape, channels[0].raw.type]).toEqual([[11, 512, 512], 'uint8'])
  })
})

describe('a side file', () => {
  const commas = (text) => text.replaceAll(/(\d)\.(\d)/g, '$1,$2')
  test.each([
    ['nikon', 'part 7.xtekct'],
    ['skyscan', 'Tooth1~00.log'],
    ['phoenix', 'plug.pca'],
    ['rtk-arc', 'stack.mhd'],
    ['rtk-helix', 'geometry.xml'],
  ])('of %s reads the same in UTF-16, capitals, decimal commas and old line ends', async (name, file) => {
    const saved = (text) =>
      text.replace(/^(?!<\?)(.*)/gm, (line) => commas(line).toUpperCase()).replaceAll('\r\n', '\r\r')
    const [clean, odd] = [
      await open(name),
      await open(edited(name, file, (text) => Buffer.from(`\ufeff${saved(text)}`, 'utf16le'))),
    ]
    expect(odd.geometry).toEqual(clean.geometry)
    expect([odd.channels[0].angles, odd.channels[0].beam]).toEqual([clean.channels[0].angles, clean.channels[0].beam])
  })

  test.each([
    ['nikon', 'part 7.xtekct', 'Projections=60', 'Projections=72', /72 views.* has 60/],
    ['nikon', 'part 7.xtekct', 'Projections=60', 'Projections=9e9', /over the limit/],
    ['nikon', 'part 7.xtekct', 'PixelsX=48', 'PixelsX=96', /96 x 12 pixels.* has 48 x 12/],
    ['nikon', 'part 7.xtekct', 'SrcToObject=400.0', 'SrcToObject=far', /Line 4 .*"far" for "SrcToObject"/],
    [
      'nikon',
      'part 7.xtekct',
      'Projections=60',
      'Projections=60\nSrcToObject=1',
      /Lines 4 and \d+ .* different values/,
    ],
    ['phoenix', 'plug.pca', 'FDD=700.0', 'FDD=70', /"Geometry.FDD" \(70\) cannot be less/],
    ['phoenix', 'plug.pca', 'NumberImages=60', '', /gives no "CT.NumberImages"/],
    ['skyscan', 'Tooth1~00.log', 'Filter=', 'Scanning Trajectory=SPIRAL\nFilter=', /spiral/],
    ['rtk-arc', 'geometry.xml', 'Detector>700.0</Radius', 'Detector>350</Radius', /radius of 350/],
    ['rtk-arc', 'geometry.xml', /<Projection>[^]*?<\/Projection>/, '', /lists 59 projections.* has 60/],
  ])('of %s (%s) with %s as "%s" is refused with its cause', async (name, file, from, to, cause) => {
    await expect(open(edited(name, file, (text) => text.replace(from, to)))).rejects.toThrow(cause)
  })

  test('names a missing projection', async () => {
    const copy = edited('phoenix')
    rmSync(join(copy, 'plug00017.tif'))
    await expect(open(copy)).rejects.toThrow(/Number 17 is missing/)
  })

  test('is overruled where the views put the axis elsewhere', async () => {
    const scan = await open(edited('phoenix', 'plug.pca', (text) => text.replace('cx=24.5', 'cx=21')))
    expect(await misfit(scan)).toBeLessThan(ESTIMATED)
    expect(scan.warnings().join()).toMatch(/axis 3.5 columns from/)
  })

  test('gives way to the angles that Nikon logs', async () => {
    const copy = edited('nikon')
    const angles = range(60).map((view) => 6 * view + (view % 2) / 10)
    writeFileSync(
      join(copy, '_ctdata.txt'),
      `Projections\tFrames\n60\t1\nIndex\tAngle\n${angles.map((angle, at) => `${at + 1}\t${-angle}\t0`).join('\n')}`,
    )
    expect((await open(copy)).channels[0].angles).toEqual(angles.map((angle) => 10 + angle))
  })

  test('names no file outside its folder', async () => {
    const outer = scratchFolder()
    cpSync(join(root, 'nikon'), join(outer, 'images'), { recursive: true })
    cpSync(join(root, 'nexus'), join(outer, 'elsewhere'), { recursive: true })
    cpSync(join(root, 'rtk-arc'), outer, { recursive: true })
    const alone = (file, content) => {
      const folder = join(outer, file.replace('.', '-'))
      mkdirSync(folder)
      writeFileSync(join(folder, file), content)
      return open(join(folder, file))
    }
    const nikon = readFileSync(join(root, 'nikon/part 7.xtekct'), 'utf8')
    await expect(alone('a.xtekct', nikon.replace('FolderName=', 'FolderName=../images'))).rejects.toThrow(
      /not beside it/,
    )
    await expect(alone('b.xtekct', nikon.replace('Name=part', 'Name=../images/part'))).rejects.toThrow(/not beside it/)
    const header = readFileSync(join(outer, 'stack.mhd'), 'utf8')
    await expect(alone('c.mhd', header.replace('stack.zraw', '../stack.zraw'))).rejects.toThrow(
      /no file .*c-mhd\/stack.zraw/,
    )
    await expect(alone('d.nxs', readFileSync(join(root, 'astray.nxs')))).rejects.toThrow(/same folder/)
  })

  testWithData('of a real scanner reads as far as its missing projections', async () => {
    for (const maker of ['nikon', 'skyscan']) {
      const folder = sharedData(`formats/scanner-side-files/${maker}`)
      for (const name of readdirSync(folder).filter((name) => !name.endsWith('.txt')))
        await expect(open(join(folder, name))).rejects.toThrow(/projections of .* are not beside it/)
    }
    await expect(open(sharedData('formats/scanner-side-files/rtk'))).rejects.toThrow(/lists 2 projections/)
  })
})

describe('DICOM projections', () => {
  test('CT-PD gives its helix, its water value, and the photons of each view and column', async () => {
    const { geometry, channels, waterMu, origin } = await open('ctpd')
    expect([geometry.feedPerView, waterMu, origin.attributes.PatientID]).toEqual([expect.closeTo(-0.8, 2), 0.02, 'P1'])
    expect(channels[0].angles[143] - channels[0].angles[0]).toBeCloseTo(-143 * 7.5, 3)
    expect(openBeamIn(channels[0], 5)[48 + 30] / (3 * 90_000)).toBeCloseTo(1, 5)
    const [counts, integrals] = [await channels[0].counts(5), await channels[0].lineIntegrals(5)]
    expect(Math.log((3 * 90_000) / counts[6 * 48 + 30])).toBeCloseTo(integrals[6 * 48 + 30], 4)
  })

  test('two sources are two channels, each with its own water value', async () => {
    const scan = await open('ctpd-dual')
    expect(scan.channels.map(({ beam }) => beam.kVp)).toEqual([140, 80])
    expect(scan.geometry.patientPosition).toBe('FFS')
    const recipe = { method: 'fbp', size: [24, 24, 1], voxel: [6, 6, 6], settings: { channel: 2 } } as const
    const [image] = (await run(await openDevice('cpu'), scan, recipe)).maps
    expect(Math.abs(meanNear(image, [0, 0], 8) + 200)).toBeLessThan(25)
  })

  test('a second source with a smaller detector opens on request', async () => {
    const first = await open('ctpd-unequal')
    expect([first.geometry.columns, first.warnings().join()]).toEqual([48, expect.stringContaining('--series p2')])
    expect((await open('ctpd-unequal', 'p2')).geometry.columns).toBe(30)
    await expect(open('ctpd-unequal', '9')).rejects.toThrow(/no series "9"/)
  })

  test('they open from a zip file or from one of their files, and without a damaged one', async () => {
    const copy = edited('ctpd')
    const names = readdirSync(copy)
    truncateSync(join(copy, names[3]), 900)
    const zip = join(scratchFolder(), 'scan.zip')
    writeFileSync(zip, zipSync(Object.fromEntries(names.map((name) => [name, readFileSync(join(copy, name))]))))
    for (const scan of [await open(zip), await open(join(copy, names[0]))]) {
      expect([scan.channels[0].angles.length, scan.warnings().join()]).toEqual([143, expect.stringContaining(names[3])])
      expect(await misfit(scan)).toBeLessThan(EXACT)
    }
  })

  test('a few radiographs stay images, and stay within reach beside a scan', async () => {
    expect(await holdsImages(join(root, 'chest'))).toBe(true)
    const both = edited('xa')
    cpSync(join(root, 'chest'), join(both, 'chest'), { recursive: true })
    expect([await holdsImages(both), await holdsImages(both, 'p1'), await holdsImages(both, 'other')]).toEqual([
      false,
      false,
      true,
    ])
  })

  test("a scanner's side file comes before DICOM slices in its folder", async () => {
    const both = edited('nikon')
    cpSync(join(root, 'chest'), join(both, 'slices'), { recursive: true })
    expect(await holdsImages(both)).toBe(false)
  })
})

describe('the app', () => {
  const partsOf = async (source) => (await describeScan({ source })).map(({ scan }) => scan.part ?? scan.series?.id)

  test('opens each source that has a detector of its own', async () => {
    expect(await partsOf(join(root, 'ctpd-unequal'))).toEqual(['p1', 'p2'])
  })

  test('opens each scan in a folder of them, and says which did not', async () => {
    const batch = scratchFolder()
    cpSync(join(root, 'phoenix'), join(batch, 'phoenix'), { recursive: true })
    expect((await open(batch)).geometry.type).toBe('cone')
    for (const name of ['nikon', 'tiff']) cpSync(join(root, name), join(batch, name), { recursive: true })
    await expect(open(batch)).rejects.toThrow(/holds 3 scans/)
    rmSync(join(batch, 'phoenix/plug00002.tif'))
    const found = await describeScan({ source: batch })
    expect(found.map(({ scan }) => scan.part)).toEqual(['nikon', 'tiff'])
    expect(found[0].scan.warnings.at(-1)).toMatch(/plug.pca.*Number 2 is missing/)
  })
})
