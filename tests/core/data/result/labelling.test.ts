import { expect, test } from 'vitest'
import { freeSeriesNumber, proposedDescription } from '../../../../core/data/result/series-label'
import { suvBasis, suvEditDoubts } from '../../../../core/data/result/suv-basis'
import { measurementsCsv } from '../../../../core/data/review/readings'

const IN_HU = [{ quantity: { kind: 'attenuation' }, unit: 'HU' }]

test('a description names the source and the task, and a long source gives way', () => {
  expect(proposedDescription('Head 4mm', 'Low dose', IN_HU)).toBe('Head 4mm, Low dose')
  expect(proposedDescription('tooth.h5', 'Standard', [{ ...IN_HU[0], unit: '1/mm' }])).toBe(
    'tooth, Standard, Attenuation [1/mm]',
  )
  expect(proposedDescription('я'.repeat(64), 'Low dose', IN_HU)).toBe(`${'я'.repeat(52)}.., Low dose`)
})

test('the numbers of all maps are free', () => {
  expect(freeSeriesNumber([3, 9004, 9001], 1)).toBe(9002)
  expect(freeSeriesNumber([3, 9004, 9001], 3)).toBe(9005)
})

const HEADER = { weight: 70, dose: 368, injectionTime: '2025-01-01 10:00:00' }

test.each([
  [{ weight: 700 }, HEADER, /700 kg, but the header says 70 kg\.$/],
  [{ weight: 154 }, HEADER, /pounds/],
  [{ dose: 10 }, HEADER, /mCi/],
  [{ dose: 10 }, {}, /usually 15 to 2500 MBq/],
  [{ injectionTime: '09:00' }, HEADER, /injection time/],
  [{ injectionTime: '2024-12-31 10:00:00' }, HEADER, /injection time/],
  [{ weight: 73, dose: 350, injectionTime: '10:05' }, HEADER, /^$/],
  [{ weight: 80 }, {}, /^$/],
])('what is said of %j against %j', (typed, header, said) => {
  expect(suvEditDoubts(suvBasis(typed, header)).join()).toMatch(said)
})

test('without a pixel size, the table of measurements is in pixels', () => {
  const measurement = {
    number: 1,
    kind: 'distance',
    points: [
      [0, 0, 0],
      [3, 4, 0],
    ],
  }
  const csv = measurementsCsv({}, [{ measurement, readings: [] }], 'px')
  expect(csv).toContain('Length (px)')
  expect(csv).not.toContain('mm')
})
