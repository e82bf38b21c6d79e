import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { range, sum } from '../../../../core/base/numbers'
import { readMeasured } from '../../../../core/corrections/pet/measured'
import { petOrigin } from '../../../../core/engine/pet/quantify'
import { inspectPet } from '../../../../core/engine/pet/summary'
import { binCount, ringPairs, segmentsOfSpan } from '../../../../core/geometry/pet/scanner'
import { openPet } from '../../../../electron/engine/open-pet'
import { openReconstruction } from '../../../../electron/engine/open-reconstruction'
import { lopsided, writeSeries } from '../../../support/lopsided-series'
import { folderWith, reconstructed } from '../../../support/pet'
import { LINES, LIST_MODE, open, ptdOf, SIEMENS_SINOGRAM, timeTag, TINY } from '../../../support/pet-files'
import { python } from '../../../support/written-results'

const HEADER = `${LIST_MODE.replace(':=900', ':=40')}isotope name:=O-15
%study date (yyyy:mm:dd):=2025:01:31
%study time (hh:mm:ss GMT+00:00):=11:30:00
`

/** 40 s, with a tag and a prompt in each millisecond, and a delayed in every tenth. */
const wordsWith = (tagOf) =>
  Uint32Array.from(
    range(40_000).flatMap((ms) => [
      timeTag(tagOf(ms)),
      2 ** 30 + (ms % binCount(TINY)),
      ...(ms % 10 ? [] : [ms % 997]),
    ]),
  )
const WORDS = wordsWith((ms) => ms)

const scanOf = (words, keys = {}) =>
  open({
    'a.l.hdr': HEADER,
    'data.bin': words,
    'scan.json': JSON.stringify({ prompts: 'a.l.hdr', calibration: 1e4, ...keys }),
  })

test('a clock that starts late, wraps or is set anew changes no value and no DICOM time', async () => {
  const outcome = async (words) => {
    const scan = await scanOf(words)
    const { map, origin } = await reconstructed(scan, { size: [6, 6, 3], settings: { iterations: 1 } })
    const part = scan.prompts.within(12.5, 35)
    return { values: map.values, origin, part: [part.acquisition, sum(part.read(scan.scanner))], said: scan.warnings }
  }
  const expected = await outcome(WORDS)
  expect(expected.origin.attributes).toMatchObject({ AcquisitionTime: '113000', ActualFrameDuration: 40_000 })
  expect([expected.part, expected.said]).toMatchObject([[{ frameStart: 12.5, duration: 22.5 }, 22_500], []])
  for (const first of [6_664_894, 2 ** 29 - 20_000])
    expect(await outcome(wordsWith((ms) => ms + first))).toEqual(expected)
  for (const tagOf of [(ms) => (ms < 3 ? ms + 5e6 : ms), (ms) => (ms < 3 ? ms : ms + 5e6)])
    expect(await outcome(wordsWith(tagOf))).toEqual({
      ...expected,
      said: [expect.stringMatching(/jumps in one place/)],
    })
})

test('a file that was cut off gives its true duration, whatever is stated, or is refused', async () => {
  const cut = await scanOf(Buffer.from(WORDS.buffer, 0, WORDS.byteLength / 4 + 2), { duration: 40 })
  expect(cut.acquisition.duration).toBe(10)
  expect(cut.warnings.join()).toMatch(/holds 10 s, though its header says 40 s.*shorter time is used/)
  const ptd = ptdOf(WORDS, HEADER)
  await expect(open({ 'a.ptd': ptd.subarray(0, -9) }, 'a.ptd')).rejects.toThrow(/cut short/)
  await expect(open({ 'a.ptd': ptd.subarray(-200) }, 'a.ptd')).rejects.toThrow(/is damaged/)
})

const PATIENT = {
  ...{ PatientName: 'Müller^Eva', SpecificCharacterSet: 'ISO_IR 192', PatientID: 'P7', PatientWeight: 61 },
  ...{ StudyInstanceUID: '1.2.9.1', FrameOfReferenceUID: '1.2.9.2', PatientPosition: 'FFS' },
}

test('a .ptd reads as its unwrapped files do, and gives the result its patient and study', async () => {
  const counts = Int16Array.from(range(4 * 7 * LINES), (at) => at % 11)
  for (const [header, data] of [
    [HEADER, WORDS],
    [SIEMENS_SINOGRAM, counts],
  ]) {
    const plain = await open({ 'a.hdr': header, 'data.bin': data }, 'a.hdr')
    const scan = await open({ 'raw.PTD': ptdOf(data, header, PATIENT) }, '.')
    expect(scan.prompts.read(scan.scanner)).toEqual(plain.prompts.read(plain.scanner))
    expect(scan.delayeds(scan.scanner)).toEqual(plain.delayeds(plain.scanner))
    expect(scan.acquisition).toMatchObject({ ...plain.acquisition, weight: 61, position: 'FFS' })
    const { attributes } = petOrigin(scan)
    expect(attributes).toMatchObject({ PatientName: 'Müller^Eva', PatientID: 'P7', StudyInstanceUID: '1.2.9.1' })
    // Nothing says where the scanner's centre lies in that frame.
    expect(attributes.FrameOfReferenceUID).toBeUndefined()
  }
})

test('a .ptd takes the frame of its patient’s CT, and refuses another’s', async () => {
  const folder = folderWith({ 'a.ptd': ptdOf(WORDS, HEADER, PATIENT) })
  const withCt = (name, attributes) => {
    writeSeries(join(folder, name), lopsided, { size: [4, 4, 3], FrameOfReferenceUID: '1.2.8', ...attributes })
    writeFileSync(join(folder, 'scan.json'), JSON.stringify({ prompts: 'a.ptd', ct: name }))
    return openPet(folder)
  }
  const { origin } = await withCt('own', { PatientName: 'MULLER^EVA', PatientID: 'P7', PatientSex: '' })
  expect(origin.attributes).toMatchObject({ StudyInstanceUID: '1.2.9.1', FrameOfReferenceUID: '1.2.8' })
  await expect(withCt('other', { PatientName: 'MULLER^EVA', PatientID: 'P8' })).rejects.toThrow(/ID P7.*another.*ID P8/)
})

test('the mCT’s gaps between rings lower a plane’s efficiency, where the counts show them', async () => {
  const header = `${SIEMENS_SINOGRAM.replace('2008', '1104').replace(/%number of TOF[^]*/, '')}number of rings:=55
%axial compression:=11\n%maximum ring difference:=5\nmatrix size [3]:=109\n`
  const pairs = ringPairs({ ...TINY, rings: 55, segments: segmentsOfSpan(55, 11, 5) })
  for (const gaps of [[13, 27, 41], []]) {
    const live = pairs.map((list) => list.filter((pair) => !pair.some((ring) => gaps.includes(ring))).length)
    const data = Int16Array.from(range(109 * LINES), (at) => 3 * live[Math.floor(at / LINES)])
    const scan = await open({ 'a.s.hdr': header, 'data.bin': data }, 'a.s.hdr')
    expect([...readMeasured(scan, scan.prompts, () => {}).efficiency.subarray(0, 109)]).toEqual(live)
  }
})

test('a Vision is known by its number, and its timing is shown', async () => {
  const header = `${HEADER.replace('2008', '1208').replaceAll(/number of (rings|detectors).*\n/g, '')}%number of TOF time bins:=33\n`
  const { facts, record } = inspectPet(await open({ 'a.l.hdr': header, 'data.bin': WORDS }, 'a.l.hdr'))
  expect(record.geometry).toMatchObject({ rings: 80, crystals: 798 })
  expect(facts).toContainEqual({ label: 'Time of flight', value: '214 ps resolution, 33 bins of 143.2 ps' })
})

test('PETSIRD, ROOT and GE’s HDF5 are named as not read yet, however they are reached', async () => {
  const folder = folderWith({ 'a.bin': 'yardl\x01\0\0\0', 'b.root': 'root\0\0\xf3\x70', 's.l.hdr': HEADER })
  const script = `import h5py\nwith h5py.File(paths[0], 'w') as file: file['ListData/listData'] = np.ones(12, 'u1')\nanswer = 0`
  python(script, [join(folder, 'LIST0000.BLF')])
  for (const [name, kind] of [
    ['a.bin', 'PETSIRD'],
    ['b.root', 'ROOT'],
    ['LIST0000.BLF', 'GE’s'],
  ]) {
    const events = { data: name, scanner: 's.l.hdr', columns: 'ring1 crystal1 ring2 crystal2' }
    writeFileSync(join(folder, 'prompts.json'), JSON.stringify({ prompts: name }))
    writeFileSync(join(folder, 'events.json'), JSON.stringify({ events }))
    for (const input of [name, 'prompts.json', 'events.json'])
      await expect(openReconstruction(join(folder, input))).rejects.toThrow(new RegExp(`${kind}.*does not read yet`))
  }
})
