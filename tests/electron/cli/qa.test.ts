import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { sinoptic } from '../../support/command-line'
import { scratchFolder } from '../../support/scratch'
import { writeWaterSeries } from '../../support/water-series'

test('stored limits judge a check, which joins the stored trend once, and a damaged trend is left alone', () => {
  const folder = scratchFolder()
  cpSync(join(__dirname, '../../stored/water-1'), folder, { recursive: true })
  const series = writeWaterSeries(folder, 11, { hu: 4 })
  expect(JSON.parse(sinoptic(folder, 'qa', series, '--json').stdout)).toMatchObject({
    ...{ passed: false, limits: { waterHu: 3, uniformityHu: 4, noiseHu: 6 }, scanner: 'CT1, Acme', mAs: 200 },
  })
  expect(sinoptic(folder, 'qa', series)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Failed: water is'),
  })
  const trend = join(folder, 'water-checks.json')
  const { checks } = JSON.parse(readFileSync(trend, 'utf8'))
  expect(checks.map(({ scanned }) => scanned)).toEqual(['2025-03-10 07:15', '2025-03-11 07:15'])

  writeFileSync(trend, '{')
  expect(sinoptic(folder, 'qa', series)).toMatchObject({ status: 0, stdout: expect.stringContaining('not added') })
  expect(readFileSync(trend, 'utf8')).toBe('{')
})
