import { expect, test } from 'vitest'
import { range } from '../../../../../core/base/numbers'
import { seededRandom } from '../../../../../core/base/random'
import { planeOf } from '../../../../../core/formats/dicom-in/plane'
import { listSeries } from '../../../../../core/formats/dicom-in/series-entry'

const clock = (seconds) => {
  const whole = new Date((11 * 3600 + seconds) * 1000).toISOString().slice(11, 23)
  return { AcquisitionDate: '20250101', AcquisitionTime: whole.replaceAll(':', '') }
}

/** The file's name holds the pass that the image truly belongs to. */
function frame(pass, z, changes) {
  const header = {
    ...{
      Modality: 'CT',
      SeriesInstanceUID: '1.2',
      SOPInstanceUID: `1.${pass}.${z}`,
      SliceThickness: 5,
      PixelSpacing: [1, 1],
    },
    ...{
      ImageOrientationPatient: [1, 0, 0, 0, 1, 0],
      ImagePositionPatient: [0, 0, z],
      RescaleSlope: 1,
      RescaleIntercept: 0,
    },
    ...changes,
  }
  return { ...planeOf(header, 0), file: { path: `/in/${pass} ${z}` }, index: 0, columns: 4, rows: 4, header }
}

/** `describe` gives the header of slice `i` in a pass, and its position if that is not 5 i. */
const scan = (passes, slices, describe) =>
  range(passes).flatMap((pass) =>
    range(slices).map((i) => {
      const { z = 5 * i, ...changes } = describe(pass, i)
      return frame(pass, z, changes)
    }),
  )

const passesIn = ({ files }) => [...new Set(files.map(({ path }) => parseInt(path.slice(4))))]
const shuttle = (pass, i) => 5 * (pass % 2 ? 5 - i : i)

const SCANS = {
  'time points': scan(5, 4, (pass) => ({ TemporalPositionIdentifier: pass + 1 })),
  'two slices of many time points': scan(6, 2, (pass) => clock(2 * pass)),
  'time points that do not overlap': scan(2, 4, (pass, i) => ({
    z: 20 * pass + 5 * i,
    TemporalPositionIdentifier: pass + 1,
  })),
  'acquisitions half a slice apart': scan(2, 8, (pass, i) => ({ z: 2.5 * pass + 5 * i, AcquisitionNumber: pass + 1 })),
  'acquisitions that partly overlap': scan(2, 8, (pass, i) => ({ z: 21 * pass + 5 * i, AcquisitionNumber: pass + 1 })),
  'acquisitions of different spacing': scan(2, 8, (pass, i) => ({
    z: pass ? 1 + 3 * i : 5 * i,
    AcquisitionNumber: pass + 1,
  })),
  'an acquisition for each turn': scan(2, 9, (pass, i) => ({ AcquisitionNumber: 3 * pass + Math.floor(i / 3) + 1 })),
  'offset spirals with a time for each slice': scan(3, 8, (pass, i) => ({
    z: 1.5 * pass + 5 * i,
    ...clock(40 * pass + i / 10),
  })),
  'offset passes with only numbers': scan(2, 8, (pass, i) => ({
    z: 2.5 * pass + 5 * i,
    InstanceNumber: 8 * pass + i + 1,
  })),
  'numbers pass by pass': scan(5, 2, (pass, i) => ({ InstanceNumber: 2 * pass + i + 1 })),
  'numbers place by place': scan(5, 4, (pass, i) => ({ InstanceNumber: 5 * i + pass + 1 })),
  'a numbered shuttle': scan(4, 6, (pass, i) => ({ z: shuttle(pass, i), InstanceNumber: 6 * pass + i + 1 })),
  'a shuttle that never pauses': scan(4, 6, (pass, i) => ({ z: shuttle(pass, i), ...clock((6 * pass + i) / 4) })),
  'a cine at each table position': scan(3, 12, (pass, i) => ({
    AcquisitionNumber: i >> 2,
    ...clock(10 * (i >> 2) + pass),
  })),
  'gates that jitter': scan(4, 5, (pass, i) => ({ TriggerTime: 200 * pass + ((7 * i) % 5) })),
  'phases in a comment': scan(3, 5, (pass) => ({ ImageComments: `${30 * pass}% exhaled` })),
  'PET frames': scan(4, 5, (pass) => ({ Modality: 'PT', FrameReferenceTime: 60_000 * pass, ...clock(0) })),
}

test.each(Object.entries(SCANS))('%s: each pass is one volume, whichever file is lost', (_, frames) => {
  const count = new Set(frames.map(({ file }) => parseInt(file.path.slice(4)))).size
  for (let lost = -1; lost < frames.length; lost++) {
    const kept = frames.filter((_, i) => i !== lost).reverse()
    const series = listSeries(kept).series.sort((a, b) => a.time?.index - b.time?.index)
    expect(series.map(passesIn), `without ${lost}`).toEqual(range(count).map((pass) => [pass]))
    expect(series.map(({ time }) => time.count)).toEqual(range(count).fill(count))
    expect(new Set(series.map(({ time }) => time.group)).size).toBe(1)
  }
})

test('each volume records its place in time', () => {
  const timesOf = (name) => listSeries(SCANS[name]).series.map(({ time }) => time)
  expect(timesOf('PET frames')[2]).toMatchObject({ by: 'frame time', index: 2, count: 4, seconds: 120 })
  expect(timesOf('phases in a comment')[1]).toMatchObject({ by: 'phase', index: 1, phase: 30, seconds: undefined })
  expect(timesOf('offset spirals with a time for each slice')[2]).toMatchObject({ by: 'pass', seconds: 80 })
})

test('an image whose pass cannot be known is set apart', () => {
  const { series } = listSeries(scan(3, 4, (_, i) => ({ InstanceNumber: i + 1 })).slice(1))
  expect(series.map(({ slices }) => slices)).toEqual([3, 3, 3, 1, 1])
  expect(series[0].notes.join()).toMatch(/nothing in their headers/)
})

const random = seededRandom(3)
test.each(
  Object.entries({
    'shuffled numbers': scan(1, 12, () => ({ InstanceNumber: Math.floor(1000 * random()) })),
    'odd slices numbered first': scan(1, 12, (_, i) => ({ InstanceNumber: (i % 2) * 6 + (i >> 1) })),
    'a turn for every four slices': scan(1, 12, (_, i) => ({ AcquisitionNumber: i >> 2, ...clock(2 * (i >> 2)) })),
    'thinner slices in the middle': scan(1, 12, (_, i) => ({ SliceThickness: i >> 2 === 1 ? 2.5 : 5 })),
    'PET beds': scan(1, 12, (_, i) => ({
      Modality: 'PT',
      FrameReferenceTime: 1e5 * (i >> 2),
      ...clock(100 * (i >> 2)),
    })),
    'interleaved MR': scan(1, 12, (_, i) => ({ Modality: 'MR', AcquisitionNumber: i % 2 })),
  }),
)('%s: one volume', (_, frames) => {
  expect(listSeries(frames).series).toMatchObject([{ slices: 12, time: undefined, notes: [] }])
})

test('a pause between two ranges is named, and a monitoring slice stays out of the spiral', () => {
  const ranges = scan(2, 4, (pass, i) => ({ z: 20 * pass + 5 * i, ...clock(70 * pass) }))
  expect(listSeries(ranges).series).toMatchObject([{ slices: 8, notes: [expect.stringMatching(/20 mm.*70 s apart/)] }])
  const monitored = [frame(1, 15, clock(0)), ...scan(1, 8, (_, i) => clock(20 + i))]
  expect(listSeries(monitored).series.map(passesIn)).toEqual([[0], [1]])
})
