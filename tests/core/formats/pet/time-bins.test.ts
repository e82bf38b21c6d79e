import { expect, test } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { sinogramFiles } from '../../../../core/formats/pet/write-scan'
import { binCount } from '../../../../core/geometry/pet/scanner'
import { textOf } from '../../../support/pet'
import { eventsIn, LINES, LIST_MODE, open, SIEMENS_SINOGRAM, TINY } from '../../../support/pet-files'

const SIZE = binCount(TINY)
const KEYS = 'TOF mashing factor := 5\nSize of unmashed TOF time bins (ps) := 40\nTOF timing resolution (ps) := 300\n'

/** Each stored time bin is filled with one value. */
function stirFiles(name, values, keys = KEYS) {
  const header = textOf(sinogramFiles(name, TINY, new Float32Array(SIZE))[`${name}.hs`])
  const axis = `dimensions := 5\nmatrix axis label [5] := timing positions\n!matrix size [5] := ${values.length}\n${keys}`
  return {
    [`${name}.hs`]: header.replace('dimensions := 4\n', axis),
    [`${name}.s`]: Float32Array.from(range(values.length * SIZE), (at) => values[Math.floor(at / SIZE)]),
  }
}

const byTime = (scan, { timeBin } = scan.prompts) =>
  range(scan.timeOfFlight.bins).map((bin) => timeBin(scan.scanner, bin)[77])

test('STIR’s time bins ascend, or follow their list, under new keys or old', async () => {
  const old = 'Number of TOF time bins := 20\nSize of timing bin (ps) := 40\ntiming resolution (ps) := 300\n'
  for (const files of [
    stirFiles('p', [1, 2, 3, 4]),
    stirFiles('p', [3, 4, 1, 2], `${KEYS}TOF bin order := {0, 1, -2, -1}\n`),
    stirFiles('p', [1, 2, 3, 4], old),
  ]) {
    const scan = await open(files, 'p.hs')
    expect([scan.timeOfFlight, scan.warnings]).toEqual([{ resolution: 300, bins: 4, width: 200 }, []])
    expect([byTime(scan), scan.prompts.read(TINY)[5]]).toEqual([[1, 2, 3, 4], 10])
  }
  await expect(open(stirFiles('p', [1, 2, 3], 'TOF bin order := {0,1,2}\n'), 'p.hs')).rejects.toThrow(
    /from -1 to 1 once/,
  )
})

test('the scan file wins over the header, and a background keeps time bins that are the scan’s', async () => {
  const scanWith = (keys) =>
    open({
      ...stirFiles('p', [1, 2, 3]),
      ...stirFiles('s', [4, 5, 6]),
      ...stirFiles('r', [1, 1]),
      'scan.json': JSON.stringify({ prompts: 'p.hs', randoms: 'r.hs', scatter: 's.hs', ...keys }),
    })
  const scan = await scanWith({ TimeOfFlight: { Resolution: '250', window: 900 } })
  expect(scan.timeOfFlight).toEqual({ resolution: 250, bins: 3, width: 300 })
  const [randoms, scatter] = scan.background
  expect([randoms.timeBin, byTime(scan, scatter)]).toEqual([undefined, [4, 5, 6]])
  expect(scan.warnings.join()).toMatch(/r.hs has 2 time bins.*Only its sum/)
  await expect(scanWith({ timeOfFlight: { resolution: 0.3 } })).rejects.toThrow(/in ps/)
})

test('Siemens’ time bins run 0, +1, -1, in one set, in a set each, and in list mode', async () => {
  const mct = (header) => `${header.replace('2008', '1104')}%TOF mashing factor:=1\n`
  const sets = range(4).map((set) => `scan data type description [${set + 1}]:=${set < 3 ? 'prompts' : 'randoms'}\n`)
  const data = Int16Array.from(range(4 * SIZE), (at) => [20, 30, 10, 7][Math.floor(at / SIZE)])
  for (const more of ['', `number of scan data types:=4\n${sets.join('')}`]) {
    const scan = await open({ 'a.s.hdr': mct(SIEMENS_SINOGRAM) + more, 'data.bin': data }, 'a.s.hdr')
    expect(scan.timeOfFlight).toEqual({ resolution: 555, bins: 3, width: 312 })
    expect([byTime(scan), scan.delayeds(scan.scanner)[9]]).toEqual([[10, 20, 30], 7])
  }
  const address = (index) => 3 + 8 * 5 + LINES * (2 + 7 * index)
  const words = Uint32Array.of(...[0, 1, 2].map((index) => 2 ** 30 + address(index)), address(3))
  const scan = await open({ 'a.l.hdr': `${mct(LIST_MODE)}%number of TOF time bins:=3\n`, 'data.bin': words }, 'a.l.hdr')
  const bin = (5 * 8 + 3) * 5 + 4
  expect(eventsIn(scan.prompts, scan.scanner, 3)).toEqual([0, 312, -312].map((time) => [bin, time]))
  expect([scan.prompts.events.binned, scan.delayeds(scan.scanner)[bin]]).toEqual([true, 1])
})
