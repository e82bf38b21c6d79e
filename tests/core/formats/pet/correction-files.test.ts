import { expect, test } from 'vitest'
import { range, sum } from '../../../../core/base/numbers'
import { readMeasured } from '../../../../core/corrections/pet/measured'
import { WATER } from '../../../../core/data/pet/map-values'
import { integralsThrough, simulatePet } from '../../../../core/data/phantoms/pet/simulate'
import { activityScale } from '../../../../core/engine/pet/quantify'
import { inspectPet } from '../../../../core/engine/pet/summary'
import { simulatedScanFiles, sinogramFiles } from '../../../../core/formats/pet/write-scan'
import { binCount } from '../../../../core/geometry/pet/scanner'
import { HOT, meanNear, PHANTOM, PLAIN, reconstructed, scanFiles, SMALL, textOf } from '../../../support/pet'
import { LIST_MODE, open, TINY } from '../../../support/pet-files'

const RECIPE = { size: [36, 36, 11], voxel: [5, 5, 6], settings: { iterations: 4, postFilter: 0 } }

const simulated = simulatePet(PHANTOM)
const efficiency = simulated.efficiency(SMALL)
const background = simulated.background[0].read(SMALL)
const prompts = simulated.prompts.read(SMALL)
const survival = (shapes) => integralsThrough(SMALL, shapes).map((path) => Math.exp(-path))
const times = (values, factors) => values.map((value, at) => value * factors[at])
const inverse = (values) => values.map((value) => 1 / value)
const factors = times(efficiency, survival(PHANTOM.attenuation))
const trues = prompts.map((count, at) => count - background[at])

function mapFiles(name, shapes) {
  const files = simulatedScanFiles(simulatePet({ ...PHANTOM, scanner: { ...SMALL, views: 1 }, attenuation: shapes }))
  const header = textOf(files['attenuation.hv']).replace('attenuation.v', `${name}.v`)
  return { [`${name}.hv`]: header, [`${name}.v`]: files['attenuation.v'] }
}
const MAP = mapFiles('map', PHANTOM.attenuation)

/** Adds lines to headers, by their names. */
const noting = (files, notes) => ({
  ...files,
  ...Object.fromEntries(
    Object.entries(notes).map(([name, lines]) => [name, `${Buffer.from(files[name]).toString()}${lines}\n`]),
  ),
})

async function expectTrueValues(files) {
  const result = await reconstructed(await open(files), RECIPE)
  expect(Math.abs(meanNear(result.map, PLAIN) - 1)).toBeLessThan(0.05)
  expect(Math.abs(meanNear(result.map, HOT) / 4 - 1)).toBeLessThan(0.08)
  return result
}

test.each([
  [
    'normalization, measured attenuation correction, randoms smoothing, 3d scatter correction',
    times(trues, inverse(factors)),
  ],
  ['Randoms, Scatter, Normalisation', times(trues, inverse(efficiency))],
])('prompts that list {%s} as applied are not corrected again', async (list, values) => {
  const half = background.map((count) => count / 2)
  const sinograms = { prompts: values, normalisation: inverse(efficiency), randoms: half, scatter: half }
  const files = { ...scanFiles(sinograms, { attenuationMap: 'map.hv' }), ...MAP }
  const { warnings, origin } = await expectTrueValues(
    noting(files, { 'prompts.hs': `applied corrections := {${list}}` }),
  )
  expect(warnings).toMatch(/"normalisation" will not correct it twice/)
  expect(warnings).not.toMatch(/gives no correction/)
  expect(origin.attributes.CorrectedImage).toEqual(['NORM', 'ATTN', 'RAN', 'SCAT'])
})

const ones = new Float32Array(binCount(TINY)).fill(1)
const tiny = (names, keys = {}) => ({
  ...scanFiles(Object.fromEntries(names.map((name) => [name, ones])), keys, TINY),
  ...MAP,
})

test('each way in which a header tells of a correction is heeded, and no other', async () => {
  const listing = (lines, names = [], keys = {}) =>
    open(noting(tiny(['prompts', ...names], keys), { 'prompts.hs': lines }))
  for (const [lines, applied] of [
    ['applied corrections := {None, not normalised, no scatter}\n%decay correction := none', []],
    ['method of attenuation correction := measured\nmethod of scatter correction :=', ['attenuation']],
    ['decay corrected := Y\napplied corrections := {dead time}', ['dead time', 'decay']],
    ['scan data type description [1] := net trues', ['randoms']],
    ['scan data type description [1] := prompts\n%method of random correction := delayed', []],
  ])
    expect((await listing(lines)).acquisition.applied, lines).toEqual(applied)

  const tracer = { calibration: 7, nuclide: 'O-15', duration: 120 }
  const scaled = await listing(
    'applied corrections := {decay correction, frame-length correction, branching}',
    [],
    tracer,
  )
  expect([activityScale(scaled.acquisition).factor, scaled.warnings.join()]).toEqual([
    7,
    expect.stringMatching(/twice/),
  ])
  await expect(listing('applied corrections := {randoms}', ['background'])).rejects.toThrow(
    /twice. Give only the scatter/,
  )
  expect((await listing('applied corrections := {normalisation}', ['randoms'])).warnings.join()).toMatch(/on one scale/)
  const words = { 'a.l.hdr': `${LIST_MODE}applied corrections:={randoms}\n`, 'data.bin': Uint32Array.of(5) }
  const events = await open(words, 'a.l.hdr')
  expect([Boolean(events.delayeds), events.warnings.join()]).toEqual([true, expect.stringMatching(/cannot be true/)])
})

test('every file that belongs to a bed position is checked against the prompts’', async () => {
  const at = (mm, direction = 'horizontal') => `start ${direction} bed position (mm) := ${mm}`
  const doubted = async (files, notes) =>
    (await open(noting(files, { 'prompts.hs': `${at(-620)}\n${at(150, 'vertical')}`, ...notes }))).warnings.flatMap(
      (sentence) => /(\w+\.h[sv]) is for another bed position/.exec(sentence)?.[1] ?? [],
    )
  for (const key of [
    'background',
    'randoms',
    'scatter',
    'delayeds',
    'additive',
    'multiplicative',
    'correctionFactors',
  ]) {
    expect(await doubted(tiny(['prompts', key]), { [`${key}.hs`]: at(-480) })).toEqual([`${key}.hs`])
    expect(await doubted(tiny(['prompts', key]), { [`${key}.hs`]: at(-620.4) })).toEqual([])
  }
  const elsewhere = { 'normalisation.hs': at(0), 'blank.hs': at(0), 'transmission.hs': at(0) }
  expect(await doubted(tiny(['prompts', 'normalisation', 'blank', 'transmission']), elsewhere)).toEqual([
    'transmission.hs',
  ])
  const maps = {
    ...tiny(['prompts'], { attenuationMap: 'map.hv', couchMap: 'couch.hv' }),
    ...mapFiles('couch', [COUCH]),
  }
  expect(await doubted(maps, { 'map.hv': at(-480), 'couch.hv': at(120, 'vertical') })).toEqual(['map.hv', 'couch.hv'])
})

const COUCH = { centre: [0, 78, 0], radii: [75, 14, 1e4], value: 2 * WATER }

test('a couch that lies beyond the patient’s map is added to it', async () => {
  const sinograms = { prompts: times(trues, survival([COUCH])), normalisation: inverse(efficiency) }
  const filesWith = (keys) => ({
    ...scanFiles(sinograms, { attenuationMap: 'map.hv', ...keys }),
    ...MAP,
    ...mapFiles('couch', [COUCH]),
  })
  expect((await expectTrueValues(filesWith({ couchMap: 'couch.hv' }))).warnings).not.toMatch(/twice/)
  expect(meanNear((await reconstructed(await open(filesWith({})), RECIPE)).map, PLAIN)).toBeLessThan(0.85)
  expect((await open(filesWith({ couchMap: 'map.hv' }))).warnings.join()).toMatch(/couch is corrected twice/)
})

test('STIR’s additive term comes before its factors, which may be given either way up', async () => {
  const additive = times(background, inverse(factors))
  const { warnings, origin } = await expectTrueValues(scanFiles({ prompts, additive, multiplicative: factors }))
  expect([warnings, origin.attributes.CorrectedImage]).toEqual(['', ['NORM', 'ATTN', 'RAN', 'SCAT']])
  const { record } = inspectPet(await open(scanFiles({ prompts, additive, correctionFactors: inverse(factors) })))
  expect([record.background, record.warnings]).toEqual([Math.round(sum(background)), []])
  for (const mistaken of [{ multiplicative: inverse(factors) }, { correctionFactors: factors }])
    expect(inspectPet(await open(scanFiles({ prompts, ...mistaken }))).record.warnings.join()).toMatch(
      /must be smallest/,
    )
  await expect(open(tiny(['prompts', 'additive'], { attenuationMap: 'map.hv' }))).rejects.toThrow(/needs the factors/)
  await expect(open(tiny(['prompts', 'multiplicative', 'normalisation']))).rejects.toThrow(/gives both/)
})

test('an additive term is averaged, not summed, where list mode is held at a wider span', async () => {
  const scan = await open({
    ...sinogramFiles(
      'm',
      TINY,
      ones.map(() => 0.5),
    ),
    ...sinogramFiles(
      'a',
      TINY,
      ones.map(() => 3),
    ),
    'a.l.hdr': LIST_MODE,
    'data.bin': Uint32Array.from(range(2000), (at) => 2 ** 30 + (at % 1000)),
    'scan.json': JSON.stringify({ prompts: 'a.l.hdr', multiplicative: 'm.hs', additive: 'a.hs' }),
  })
  expect([...readMeasured(scan, scan.prompts, () => {}).background.subarray(0, 5)]).toEqual([1.5, 3, 1.5, 3, 1.5])
})
