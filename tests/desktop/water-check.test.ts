import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { browserTest } from '../support/app'
import { button, drop, shot, shots } from '../support/app-page'
import { WATER, writeWaterSeries } from '../support/water-series'

browserTest('a dropped phantom is measured, judged, followed and printed', async ({ page, folder, env }) => {
  cpSync(join(__dirname, '../stored/water-1/water-checks.json'), join(env.SINOPTIC_HOME, 'water-checks.json'))
  await button(page, 'Water check').click()
  await drop(page, writeWaterSeries(folder, 12, { hu: 1, cupping: 9 }))
  const main = page.locator('main')
  await main.getByText('Failed: uniformity is beyond the limit.').waitFor()
  const measured = await main.getByRole('table', { name: 'Figures' }).locator('strong').allInnerTexts()
  for (const [at, truth] of [1, 5, 9].entries()) expect(Math.abs(parseFloat(measured[at]) - truth)).toBeLessThan(1.5)

  // The second small region is drawn at 12 o'clock, on pixels of 10 HU in a window from -50 to 50.
  const top = await main.getByRole('img', { name: 'The phantom with its regions' }).evaluate(async (svg) => {
    const [shown, { cx, cy, r }] = [svg.querySelector('image'), svg.querySelectorAll('g circle')[1] as SVGCircleElement]
    const picture = Object.assign(new Image(), { src: shown.href.baseVal })
    await picture.decode()
    const context = new OffscreenCanvas(picture.width, picture.height).getContext('2d')
    context.drawImage(picture, 0, 0)
    const [x, y, radius] = [cx, cy, r].map(({ baseVal }) => baseVal.value)
    const perMm = picture.width / shown.width.baseVal.value
    const { data } = context.getImageData(x * perMm - 5, y * perMm - 5, 10, 10)
    return { x, rim: y - radius, grey: data.reduce((all, level, at) => all + (at % 4 ? 0 : level / 100), 0) }
  })
  expect(Math.hypot(top.x - WATER.x, top.rim - (WATER.y - WATER.radius + 10))).toBeLessThan(1)
  expect(Math.abs(top.grey - 0.6 * 255)).toBeLessThan(5)
  const trend = main.getByRole('img', { name: 'Trend of uniformity' })
  expect([await trend.locator('circle').count(), await trend.locator('.failed').count()]).toEqual([2, 1])
  await shots(page, 'water-check')

  await button(page, 'Limits…').click()
  await page.getByRole('dialog').getByLabel('Uniformity').fill('12,5')
  await page.getByRole('dialog').getByLabel('Noise').fill('4')
  await button(page, 'Save').click()
  await main.getByText('Failed: noise is beyond the limit.').waitFor()

  await page.emulateMedia({ media: 'print' })
  expect(await main.isVisible()).toBe(false)
  expect(await page.getByRole('article').innerText()).toMatch(
    /at most 12.5 HU[^]*CT1, Acme[^]*03-12 07:15[^]*signature/,
  )
  await shot(page, 'water-record')
  await page.emulateMedia({ media: 'screen' })

  await drop(page, writeWaterSeries(folder, 12, {}, 'CT2'))
  await main.getByText('Passed.').waitFor()
  expect(await trend.locator('circle').count()).toBe(1)

  await drop(page, writeWaterSeries(folder, 13, { hu: 120 }, 'CT2'))
  await main.getByText(/cannot be used for the water check. The round object reads 120 HU/).waitFor()
  expect(await main.getByText('Passed.').count()).toBe(0)
  expect(await page.getByLabel('Scanner', { exact: true }).locator('option').count()).toBe(2)
})
