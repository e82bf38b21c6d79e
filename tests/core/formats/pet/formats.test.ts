import { expect, test } from 'vitest'
import { InputError } from '../../../../core/base/errors'
import { range, sum } from '../../../../core/base/numbers'
import { seededRandom } from '../../../../core/base/random'
import { readMeasured } from '../../../../core/corrections/pet/measured'
import { simulatePet } from '../../../../core/data/phantoms/pet/simulate'
import { directSinograms } from '../../../../core/engine/pet/direct-sinograms'
import { inspectPet } from '../../../../core/engine/pet/summary'
import { simulatedScanFiles, sinogramFiles } from '../../../../core/formats/pet/write-scan'
import { binCount, crystalsOf } from '../../../../core/geometry/pet/scanner'
import { openDevice } from '../../../support/devices'
import { PHANTOM, reconstructed, scanFiles, textOf } from '../../../support/pet'
import { LINES, LIST_MODE, open, SIEMENS, SIEMENS_SINOGRAM, timeTag, TINY } from '../../../support/pet-files'

const COMPONENTS = {
  'geometric effects': [8, 5],
  'crystal interference': [9, 8],
  'crystal efficiencies': [36, 3],
  'axial effects': [7],
}
const NORM = `${SIEMENS.replace('data.bin', 'norm.n')}number format:=float\nnumber of bytes per pixel:=4\n%number of normalization components:=4\n${Object.entries(
  COMPONENTS,
)
  .map(
    ([name, shape], at) =>
      `%normalization component [${at + 1}]:=${name}\n%matrix size [${at + 1}]:={${shape}}\ndata offset in bytes [${at + 1}]:=${800 * at}\n`,
  )
  .join('')}`

const numbered = Float32Array.from(range(binCount(TINY)))

test('STIR’s dialect reads the same in either order of axes, byte order and encoding', async () => {
  const { 'p.hs': bytes, 'p.s': data } = sinogramFiles('p', TINY, numbered)
  const header = textOf(bytes)
  const byPlane = Buffer.alloc(2 * numbered.length)
  for (const [at, value] of numbered.entries()) byPlane.writeInt16BE(value, 2 * ((at % 7) * LINES + Math.floor(at / 7)))
  const swapped = header
    .replaceAll(/\[([23])\]/g, (_, axis) => `[${5 - axis}]`)
    .replace('LITTLE', 'BIG')
    .replace('float', 'signed integer')
    .replace('pixel := 4', 'pixel := 2')
  for (const files of [
    { 'p.hs': header, 'p.s': data },
    { 'p.hs': swapped, 'p.s': byPlane },
    {
      'p.hs': Buffer.from(`\ufeff; saved on Windows\n${header}`.toUpperCase().replaceAll('\n', '\r\n'), 'utf16le'),
      'p.s': data,
    },
    { 'p.hs': header.replace('p.s', 'D:\\old\\p.s').replace('1.2', '1,2 ; a comment'), 'p.s': data },
  ]) {
    const scan = await open(files, files['p.s'] === data ? 'p.hs' : 'p.s')
    expect(scan.scanner).toEqual({ ...TINY, name: expect.stringMatching(/small/i) })
    expect(scan.prompts.read(scan.scanner)).toEqual(numbered)
    expect(directSinograms(scan).plane(1)[5]).toBe(5 * 7 + 3)
  }
})

test('Siemens’ dialect: segments run 0, -1, +1, time bins are summed, and the delayeds follow', async () => {
  const data = Int16Array.from(range(4 * 7 * LINES), (at) =>
    at < 3 * 7 * LINES ? 1 + (Math.floor(at / LINES) % 7) : 2,
  )
  const scan = await open({ 'a.s.hdr': SIEMENS_SINOGRAM, 'data.bin': data }, 'a.s.hdr')
  expect([...scan.prompts.read(scan.scanner).subarray(0, 7)]).toEqual([4, 5, 1, 2, 3, 6, 7].map((plane) => 3 * plane))
  expect(new Set(scan.delayeds(scan.scanner))).toEqual(new Set([2]))
  expect(scan.warnings.join()).toMatch(/Time of flight is not used.*resolution or window/)
})

test('list mode is binned with a wider span, and timed by its own tags', async () => {
  const address = (bin, view, plane) => bin + 8 * (view + 18 * plane)
  const words = Uint32Array.of(
    timeTag(2000),
    2 ** 30 + address(3, 5, 2),
    2 ** 30 + address(3, 5, 3),
    2 ** 30 + address(3, 5, 5),
    address(2, 4, 0),
    0xe0000001,
    timeTag(4999),
  )
  const scan = await open({ 'a.l.hdr': LIST_MODE, 'data.bin': words }, 'a.l.hdr')
  expect(scan.acquisition).toMatchObject({ frameStart: 0, duration: 3 })
  const { counts, efficiency, background } = readMeasured(scan, scan.prompts, () => {})
  const line = (values) => [...values.subarray(5 * (5 * 8 + 3), 5 * (5 * 8 + 4))]
  expect([line(counts), line(efficiency)]).toEqual([
    [0, 2, 0, 0, 1],
    [1, 2, 1, 2, 1],
  ])
  expect(sum(background)).toBeCloseTo(1, 5)
  const foreign = open({ 'a.l.hdr': LIST_MODE, 'data.bin': Uint32Array.of(2 ** 30 + 5000) }, 'a.l.hdr')
  await expect(foreign).rejects.toThrow(/outside the sinogram/)
})

test('normalisation components expand to each pair of crystals', async () => {
  const norm = Float32Array.from(range(800), (at) => 1 + at / 1000)
  const files = {
    ...scanFiles({ prompts: numbered }, { normalisation: 'norm.n.hdr' }, TINY),
    'norm.n.hdr': NORM,
    'norm.n': norm,
  }
  const scan = await open(files)
  const efficiency = scan.efficiency(scan.scanner)
  // View 4, bin 6 joins positions 5 and 21. Plane 6 joins rings 1 and 2, and is the file's last.
  expect(crystalsOf(TINY, 4, 6)).toEqual([5, 21])
  const expected = (norm[3 * 8 + 6] * norm[200 + 6 * 9 + 4] * norm[400 + 36 + 4] * norm[400 + 72 + 20]) / norm[606]
  expect(efficiency[(4 * 8 + 6) * 7 + 6]).toBeCloseTo(expected, 5)
  expect(efficiency[(9 * 8 + 4) * 7]).toBe(0)
})

test('sinograms that disagree are refused with both shapes', async () => {
  const beside = (scanner) =>
    open({
      ...scanFiles({ prompts: numbered }, { background: 'b.hs' }, TINY),
      ...sinogramFiles('b', scanner, new Float32Array(binCount(scanner))),
    })
  await expect(beside({ ...TINY, views: 9 })).rejects.toThrow(
    /prompts.hs has 8 bins x 18 views x 7 planes.*b.hs has 8 bins x 9 views x 7 planes/,
  )
  await expect(beside({ ...TINY, binSize: 5 })).rejects.toThrow(/not arc-corrected.*crystals, arc-corrected/)
})

test.each([
  [{ prompts: undefined }, /"prompts" is missing/],
  [{ prompts: 'prompts.s' }, /Name the header, not its data/],
  [{ prompts: 'other.hs' }, /There is no file/],
  [{ background: 'prompts.hs', scatter: 'prompts.hs' }, /both "background" and "scatter"/],
  [{ blank: 'prompts.hs' }, /needs both "blank" and "transmission"/],
  [{ attenuationMap: 'prompts.hs' }, /is not an image/],
  [{ weight: 70000 }, /"weight" cannot be 70000.*kg/],
  [{ scanTime: '2025-02-30 10:00' }, /"scanTime" cannot be/],
  [{ nuclide: 'Tc-99m' }, /give one of F-18/],
  [{ format: 'sinoptic-scan/2' }, /this version reads/],
])('a scan file with %j is refused with the cause', (more, message) =>
  expect(open(scanFiles({ prompts: numbered }, more, TINY))).rejects.toThrow(message),
)

test('keys read in any case and spelling, and an unknown one is named', async () => {
  const scan = await open(
    scanFiles({ prompts: numbered }, { Normalization: 'prompts.hs', modality: '', WEIGHT: '70,5', scater: 'x' }, TINY),
  )
  expect([Boolean(scan.efficiency), scan.acquisition.weight]).toEqual([true, 70.5])
  expect(scan.warnings.join()).toMatch(/"scater" means nothing.*scatter/)
})

test('claimed sizes are refused before anything is allocated', async () => {
  const { 'p.hs': bytes, 'p.s': data } = sinogramFiles('p', TINY, numbered)
  const inspect = async (from, to) =>
    inspectPet(await open({ 'p.hs': textOf(bytes).replace(from, to), 'p.s': data }, 'p.hs'))
  await expect(inspect('[3] := 18', '[3] := 2000000000')).rejects.toThrow(/from 1 to 4096/)
  await expect(inspect('[3] := 18', '[3] := 4000')).rejects.toThrow(/cut short/)
  await expect(inspect('{2,3,2}', '{2,3000000,2}')).rejects.toThrow(/cannot have 3000000 planes/)
})

test('damaged headers and data give a finite image or a plain error', async () => {
  const [random, device] = [seededRandom(6), await openDevice('cpu')]
  const pick = (items) => items[Math.floor(random() * items.length)]
  const VALUES = [
    '',
    '0',
    '-1',
    '1',
    '2',
    '7',
    '300',
    '1e9',
    '1e-30',
    '1e400',
    '0.5',
    'NaN',
    'x',
    '{}',
    '{1,2}',
    '{-9,0,9}',
    '{',
    '__proto__',
  ]
  const stir = simulatedScanFiles(
    simulatePet({ ...PHANTOM, scanner: TINY, acquisition: { calibration: 1, duration: 5, nuclide: 'F-18' } }),
  )
  const siemens = (header, data) => ({
    'scan.json': '{"modality":"PET","prompts":"a.hdr","normalisation":"norm.hdr"}',
    'a.hdr': header,
    'data.bin': data,
    'norm.hdr': NORM,
    'norm.n': new Float32Array(800).fill(1),
  })
  const samples = [
    stir,
    stir,
    siemens(SIEMENS_SINOGRAM, new Int16Array(28 * LINES).fill(3)),
    siemens(
      LIST_MODE,
      Uint32Array.from(range(500), (at) => (at % 9 ? 2 ** 30 + at : timeTag(at))),
    ),
  ]
  const outcomes = { images: 0, refusals: 0 }
  for (const round of range(400)) {
    const files = pick(samples)
    const name = pick(Object.keys(files))
    let content = Buffer.from(typeof files[name] === 'string' ? files[name] : files[name].buffer.slice(0))
    if (round % 8 === 0) content = content.subarray(0, Math.floor(random() * content.length))
    else if (!/\.h/.test(name) || round % 8 === 1)
      range(4).forEach(() => (content[Math.floor(random() * content.length)] = 256 * random()))
    else {
      const lines = content.toString().split('\n')
      content = lines
        .with(Math.floor(random() * lines.length), pick(lines).replace(/:=.*/, `:= ${pick(VALUES)}`))
        .join('\n')
    }
    try {
      const scan = await open({ ...files, [name]: content })
      if (!scan) continue
      const { map } = await reconstructed(scan, { size: [6, 6, 3], settings: { iterations: 1 } }, device)
      expect(Number.isFinite(sum(map.values))).toBe(true)
      outcomes.images++
    } catch (error) {
      if (!(error instanceof InputError))
        throw new Error(`Round ${round}, ${name}: ${content.slice(0, 2000)}`, { cause: error })
      outcomes.refusals++
    }
  }
  expect(Math.min(outcomes.images, outcomes.refusals)).toBeGreaterThan(60)
})
