import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs'
import { zipSync } from 'fflate'
import { beforeAll, expect, test } from 'vitest'
import { findSeries } from '../../../electron/dicom/find-series'
import { inspectDicom } from '../../../electron/dicom/inspect-dicom'
import { holdsImages } from '../../../electron/dicom/kinds'
import { loadSeries } from '../../../electron/dicom/load-series'
import { openSeries } from '../../../electron/dicom/open-series'
import { ctSeries, rampError, writeDicom } from '../../support/dicom-series'
import { outsideData } from '../../support/outside-data'
import { scratchFolder, sharedFolder } from '../../support/scratch'
import { testWithData } from '../../support/test-with-data'

const at = sharedFolder()
const DEPTHS = [0, 2, 4, 6, 8]
const SCOUT = { ImageType: ['ORIGINAL', 'PRIMARY', 'LOCALIZER'], ImageOrientationPatient: [0, 1, 0, 0, 0, -1] }
const energy = (keV) => ({ MultienergyCTCharacteristicsSequence: [{ MonoenergeticEnergyEquivalent: keV }] })
const FOR_DISC = { StudyDate: '20250101', StudyTime: '1000', StudyID: '1', SeriesNumber: 3 }

/** Two sets of slices at the same positions under one series UID, and the label that should part them. */
const MIXED = {
  orientation: [{}, { ImageOrientationPatient: [0, 1, 0, -1, 0, 0] }, /orientation 2/],
  size: [{}, { Rows: 20 }, /40 x 20/],
  acquisition: [{ AcquisitionNumber: 1 }, { AcquisitionNumber: 2 }, /acquisition 2/],
  time: [{ AcquisitionTime: '100000' }, { AcquisitionTime: '100100' }, /time 100100/],
  voltage: [{ KVP: 80 }, { KVP: 140 }, /140 kVp/],
  energy: [energy(50), energy(70), /70 keV/],
  unexplained: [{}, {}, /pass 2/],
}

beforeAll(
  () =>
    void writeDicom([
      ...ctSeries(at('plain/A/B'), DEPTHS, FOR_DISC),
      ...ctSeries(at('scout/slices'), DEPTHS),
      ...ctSeries(at('scout/dose'), [0, 3], { Modality: 'RTDOSE', SeriesInstanceUID: '1.2.8' }),
      ...ctSeries(at('scout/scout'), [0], SCOUT),
      {
        path: at('scout/report'),
        attributes: { SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.67', SOPInstanceUID: '1.2.9' },
      },
      ...ctSeries(at('two/a'), DEPTHS, { SeriesNumber: 2, SeriesDescription: 'Abdomen 70keV' }),
      ...ctSeries(at('two/b'), [0, 1], { SeriesNumber: 3, PatientID: 'P2' }),
      ...ctSeries(at('abutting/a'), [0, 2, 4], { AcquisitionNumber: 1 }),
      ...ctSeries(at('abutting/b'), [4, 6, 8], { AcquisitionNumber: 2 }),
      ...DEPTHS.flatMap((z) => [
        ...ctSeries(at(`own-uids/${z}`), [z], { SeriesInstanceUID: `1.2.5.${z}` }),
        ...ctSeries(at(`own-numbers/${z}`), [z], { SeriesInstanceUID: `1.2.5.${z}`, SeriesNumber: z }),
        ...ctSeries(at(`one-position/${z}`), [z], { ImagePositionPatient: [-8, 3, 0], SliceLocation: z }),
        ...ctSeries(at(`no-location/${z}`), [0], { InstanceNumber: z }),
      ]),
      ...ctSeries(at('long-header'), [0, 2], { TextValue: 'x'.repeat(200_000) }),
      ...Object.entries(MIXED).flatMap(([name, [a, b]]) => [
        ...ctSeries(at(name, 'a'), DEPTHS, a),
        ...ctSeries(at(name, 'b'), DEPTHS, b),
      ]),
    ]),
)

function copyOfPlain() {
  const folder = scratchFolder()
  cpSync(at('plain'), folder, { recursive: true })
  return folder
}

const members = () => Object.fromEntries(DEPTHS.map((_, i) => [`../Étude/I${i}`, readFileSync(at(`plain/A/B/I${i}`))]))

test('litter, a killed job’s files, duplicates and link loops are passed over', async () => {
  const folder = copyOfPlain()
  cpSync(`${folder}/A/B/I1`, `${folder}/copy.dcm`)
  symlinkSync(folder, `${folder}/A/loop`)
  cpSync(at('two/b'), `${folder}/.sinoptic-unfinished-0123-part-0`, { recursive: true })
  for (const name of ['README.txt', 'A/B/._I1', 'A/B/Thumbs.db', 'empty']) writeFileSync(`${folder}/${name}`, '')
  const { series, warnings } = await findSeries([folder])
  expect(series).toMatchObject([{ kind: 'volume', slices: 5, kVp: 120, patient: { name: 'Ramp^Rita' } }])
  expect(series[0].id).toBe((await findSeries([at('plain')])).series[0].id)
  expect(warnings).toEqual(['1 duplicate image was skipped.'])
  expect(rampError(await loadSeries(JSON.parse(JSON.stringify(series[0]))))).toBeLessThan(0.051)
})

test.each(Object.keys(MIXED))('a series that mixes two of one %s is split', async (name) => {
  const { series } = await findSeries([at(name)])
  expect(series.map(({ slices }) => slices)).toEqual([5, 5])
  expect(series[0].id).not.toBe(series[1].id)
  const second = series.find(({ description }) => MIXED[name][2].test(description))
  expect(second.files.every(({ path }) => path.startsWith(at(name, 'b')))).toBe(true)
})

test('acquisitions that share only a boundary slice stay one volume', async () => {
  expect((await openSeries(at('abutting'))).grid.size[2]).toBe(5)
})

test('the one volume is taken from beside a localizer, a dose grid and a report', async () => {
  const { grid, warnings } = await openSeries(at('scout'))
  expect(grid.size[2]).toBe(5)
  expect(warnings).toEqual([expect.stringMatching(/localizer in the same series was left out/)])
})

test('several volumes are listed for the user to choose from', async () => {
  const { series } = await findSeries([at('two')])
  await expect(openSeries(at('two'))).rejects.toThrow(
    new RegExp(`--series ID:\n.*${series[0].id}.*\n.*${series[1].id}`),
  )
  expect(await openSeries(at('two'), { series: series[0].id })).toMatchObject({
    keV: 70,
    quantity: { kind: 'monoenergetic' },
  })
  expect((await openSeries(at('two'), { series: '3' })).grid.size[2]).toBe(2)
  expect((await inspectDicom(at('two'), '3')).facts.series).toMatchObject([{ slices: 2 }])
  await expect(openSeries(at('two'), { series: '9' })).rejects.toThrow(/no series "9"/)
})

test('a damaged file is named and its gap reported, even if the damage comes after listing', async () => {
  const folder = copyOfPlain()
  truncateSync(`${folder}/A/B/I1`, 1000)
  const [entry] = (await findSeries([folder])).series
  expect((await openSeries(folder)).warnings).toEqual([
    expect.stringMatching(/I1 was skipped: its pixel data are cut short/),
    expect.stringMatching(/missing.*from 0 mm to 4 mm/),
  ])
  rmSync(`${folder}/A/B/I3`)
  expect((await loadSeries(entry)).warnings).toEqual([
    expect.stringMatching(/I1 was skipped/),
    expect.stringMatching(/I3 was skipped: it does not exist/),
    expect.stringMatching(/No gap shows.*further apart/),
  ])
})

test.each([
  ['own-uids', /UID of its own/],
  ['one-position', /Slice Location/],
])('a series with %s is mended, and says so', async (name, warning) => {
  const series = await openSeries(at(name))
  expect(series).toMatchObject({ grid: { size: [40, 36, 5] }, warnings: [expect.stringMatching(warning)] })
  expect(rampError(series)).toBeLessThan(0.051)
})

test.each([
  ['own-numbers', /UID of its own/],
  ['no-location', /same position/],
  ['acquisition', /split by acquisition/],
  ['scout/report', /reports.*without an image/],
])('the refusal of %s names its cause', async (name, cause) => {
  await expect(openSeries(at(name))).rejects.toThrow(cause)
})

test('a header longer than the first read is found', async () => {
  expect((await openSeries(at('long-header'))).origin.attributes.TextValue).toHaveLength(200_000)
})

test.each([0, 6])('a zip file of level %i reads like its folder', async (level) => {
  const path = `${scratchFolder()}/study`
  writeFileSync(path, zipSync({ ...members(), 'notes.txt': new Uint8Array(50_000) }, { level }))
  expect(await holdsImages(path)).toBe(true)
  expect((await openSeries(path)).values).toEqual((await openSeries(at('plain'))).values)
})

test('a zip member that is damaged or claims a huge size is skipped, and a cut zip file is named', async () => {
  const path = `${scratchFolder()}/study.zip`
  const bytes = Buffer.from(zipSync(members()))
  bytes.writeUInt32LE(0xfffffff0, bytes.indexOf('PK\x01\x02') + 24)
  writeFileSync(path, bytes)
  expect(await openSeries(path)).toMatchObject({
    grid: { size: [40, 36, 4] },
    warnings: [expect.stringMatching(/I0 was skipped/), expect.stringMatching(/short at one end/)],
  })
  truncateSync(path, 2000)
  await expect(openSeries(path)).rejects.toThrow(/study.zip was skipped/)
})

test('a DICOMDIR gives the files that it lists, in any letter case, and names those missing', async () => {
  const folder = copyOfPlain()
  execFileSync('dcmmkdir', ['+r', 'A'], { cwd: folder })
  cpSync(`${folder}/A/B`, `${folder}/a/b`, { recursive: true })
  for (const gone of ['A', 'a/b/I4']) rmSync(`${folder}/${gone}`, { recursive: true })
  cpSync(at('two'), `${folder}/unlisted`, { recursive: true })
  const { series, warnings } = await findSeries([`${folder}/DICOMDIR`])
  expect(series).toMatchObject([{ slices: 4 }])
  expect(warnings).toEqual([expect.stringMatching(/missing.*A\/B\/I4/)])
})

test('other input is not taken for DICOM', async () => {
  const folder = scratchFolder()
  mkdirSync(`${folder}/views`)
  writeFileSync(`${folder}/views/0.raw`, new Uint16Array(4096).fill(8))
  expect([await holdsImages(folder), await holdsImages(`${folder}/absent`), await holdsImages(at('plain'))]).toEqual([
    false,
    false,
    true,
  ])
  await expect(openSeries(folder)).rejects.toThrow(/holds no DICOM image/)
  await expect(openSeries(`${folder}/absent`)).rejects.toThrow(/does not exist/)
})

testWithData('the measured head phantom has three series', async () => {
  const { series, warnings } = await findSeries([outsideData('dicom/philips-head-phantom')])
  expect(series.map(({ kind, slices }) => `${kind} ${slices}`).sort()).toEqual([
    'localizer 1',
    'volume 28',
    'volume 54',
  ])
  expect(warnings).toEqual([])
})
