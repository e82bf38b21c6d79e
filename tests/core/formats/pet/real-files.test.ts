import { readFileSync } from 'node:fs'
import { expect } from 'vitest'
import { extremes, mean, median, range, sum } from '../../../../core/base/numbers'
import { sinogramFiles } from '../../../../core/formats/pet/write-scan'
import { positionOf } from '../../../../core/geometry/grid'
import { segmentsOfSpan, shapeText } from '../../../../core/geometry/pet/scanner'
import { openPet } from '../../../../electron/engine/open-pet'
import { outsideData } from '../../../support/outside-data'
import { folderWith, meanNear, reconstructed, textOf } from '../../../support/pet'
import { testWithData } from '../../../support/test-with-data'

const HEADERS = {
  'Siemens-mMR/template_span1.hs': [344, 252, 4084, 121],
  'Siemens-mMR/template_span11.hs': [344, 252, 837, 11],
  'samples/mMR_sinogram.s.hdr': [344, 252, 4084, 121],
  'samples/mMR_listmode.l.hdr': [344, 252, 4084, 121],
  'GE-Signa-PETMR/template.hs': [357, 224, 1981, 45],
  'GE-Signa-PETMR/TOF_template.hs': [357, 224, 1981, 45],
  'samples/PET_TOF_Interfile_header_Signa_PETMR.hs': [357, 224, 1981, 45],
  'test_modelling_input/ECAT_931_projdata_template.hs': [48, 64, 64, 15],
  'NeuroLF_reconstruction_example/NeuroLF-15mm.hs': [180, 128, 2304, 95],
  'SAFIR-listmode-virtual-scanner/safir_20.hs': [90, 90, 8281, 181],
  'recon_test_pack/Utahscat600k_ca_seg4.hs': [128, 96, 124, 9],
  'samples/PET_Interfile_header.hs': [35, 32, 8, 1],
  'recon_test_pack/scatter_cylinder.hs': [35, 32, 8, 1],
  'recon_demo/smalllong.hs': [75, 64, 27, 1],
}

const header = (name) => openPet(outsideData(`formats/interfile-headers/${name}`))

testWithData('every sample PET header is read, and SPECT is refused', async () => {
  for (const [name, shape] of Object.entries(HEADERS)) {
    const scan = await header(name)
    expect(shapeText(scan.prompts.scanner).match(/\d+/g).map(Number), name).toEqual(shape)
    expect(scan.timeOfFlight?.bins, name).toBe(name.includes('TOF') ? 27 : undefined)
  }
  const small = await header('recon_demo/smalllong.hs')
  expect(sum(small.prompts.read(small.scanner))).toBeCloseTo(102737, -1)
  await expect(header('samples/SPECT_Interfile_header.hs')).rejects.toThrow(/SPECT/)
})

testWithData('the scan that STIR projected reads as in STIR, and fits worse with its segments reversed', async () => {
  const scan = await openPet(outsideData('simulated/pet-stir'))
  const truth = JSON.parse(readFileSync(outsideData('simulated/pet-stir/truth.json'), 'utf8'))
  const recipe = {
    size: [80, 80, 31],
    voxel: [3.2, 3.2, 3.375],
    settings: { iterations: 4, subsets: 12, postFilter: 0 },
  }
  const { map, report } = await reconstructed(scan, recipe)
  expect(mean(truth.backgroundAt.map((place) => meanNear(map, place, 12))) / 0.4).toBeCloseTo(1, 1)
  expect(meanNear(map, truth.hotAt) / 0.4).toBeCloseTo(3.99, 1)
  expect(meanNear(map, truth.coldAt) / 0.4).toBeCloseTo(0.15, 1)

  const segments = scan.scanner.segments.map(({ least, planes }) => ({ least: -least, most: -least, planes }))
  const fixed = (read) => () => read(scan.scanner)
  const reversed = {
    ...scan,
    scanner: { ...scan.scanner, segments },
    prompts: { ...scan.prompts, read: fixed(scan.prompts.read) },
    efficiency: fixed(scan.efficiency),
    background: [{ label: 'background', read: fixed(scan.background[0].read) }],
  }
  expect((await reconstructed(reversed, recipe)).report.cost.at(-1) - report.cost.at(-1)).toBeGreaterThan(300)
})

testWithData('the measured ECAT 921 transmission scan reads 0.0090 /mm in the body', async () => {
  const scanner = {
    name: 'ECAT 921',
    rings: 1,
    crystals: 384,
    radius: 419.5,
    ringSpacing: 6.75,
    viewOffset: -15,
    views: 192,
    bins: 160,
    binSize: 3.375,
    segments: segmentsOfSpan(1, 1, 0),
  }
  const template = textOf(sinogramFiles('x', scanner, new Float32Array(192 * 160))['x.hs']).replace('LITTLE', 'BIG')
  const naming = (file) => template.replace('x.s', outsideData(`measured/ecat-exact-pet-transmission/phan,${file}.raw`))
  const folder = folderWith({
    'blank.hs': naming('blank'),
    'trans.hs': naming('trans').replace('float', 'signed integer').replace('pixel := 4', 'pixel := 2'),
    'scan.json': '{ "modality": "PET", "blank": "blank.hs", "transmission": "trans.hs" }',
  })
  const { values, grid } = (await reconstructed(folder, { method: 'attenuation' })).map
  const deepInside = (_, at) =>
    [0, 2, -2, 2 * grid.size[0], -2 * grid.size[0]].every((step) => values[at + step] > 0.006)
  expect(Math.abs(median(values.filter(deepInside)) / 0.009 - 1)).toBeLessThan(0.05)
  await expect(reconstructed(folder)).rejects.toThrow(/only a transmission scan/)
})

testWithData('the measured mMR list mode shows an oval of 128 x 180 mm at (1, -17)', async () => {
  const scan = await openPet(outsideData('measured/mmr-pet-listmode'))
  // All ring differences in one segment keep the test short.
  const flat = { ...scan, scanner: { ...scan.scanner, segments: segmentsOfSpan(64, 121, 60) } }
  expect([sum(scan.prompts.read(flat.scanner)), sum(scan.delayeds(flat.scanner))]).toEqual([218881, 35320])
  const { map, warnings } = await reconstructed(flat, {
    size: [70, 70, 1],
    voxel: [4, 4, 258],
    settings: { iterations: 10 },
  })
  expect(warnings).toMatch(/\(21%\) end in a gap/)
  const least = 0.35 * extremes(map.values)[1]
  const oval = range(4900).flatMap((at) =>
    map.values[at] > least ? [positionOf(map, [at % 70, Math.floor(at / 70), 0])] : [],
  )
  for (const [axis, [length, middle]] of [
    [128, 1],
    [180, -17],
  ].entries()) {
    const places = oval.map((position) => position[axis])
    expect(Math.abs(extremes(places)[1] - extremes(places)[0] - length)).toBeLessThanOrEqual(8)
    expect(Math.abs(mean(places) - middle)).toBeLessThan(2)
  }
})
