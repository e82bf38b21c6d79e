import { join } from 'node:path'
import { expect } from 'vitest'
import { radians } from '../../core/base/numbers'
import { norm, subtract } from '../../core/geometry/vector'
import { attenuation } from '../../core/physics/attenuation'
import { browserTest, PATIENCE } from '../support/app'
import { appAt } from '../support/app-api.mjs'
import { button, readProbe, shot } from '../support/app-page'
import { downloaded, figuresIn, near, rowsOf, setWindow, viewOf } from '../support/app-review'
import { AS_PET } from '../support/dicom-series'
import { CENTRE, lopsided, markerAt, TILTED, writeSeries } from '../support/lopsided-series'

const savedRows = async (page, name) => rowsOf(await downloaded(page, () => button(page, name).click()))

browserTest('from a dual-energy scan to a measured iodine region, at any energy', async ({ page, address }) => {
  const app = appAt(address)
  const job = await app.run(await app.open('phantom:iodine-vials'), 'dual-energy', {
    size: [110, 110, 1],
    voxel: [2, 2, 2],
  })
  await app.show(page, job)
  const view = viewOf(page, 'axial', [220, 220])
  const [x, y] = [2 + 55 * Math.cos(radians(226)), 55 * Math.sin(radians(226)) - 3]
  const huAt = (keV) => (10_000 * attenuation('I@0.001', keV)) / attenuation('water', keV)

  const overlay = page.getByRole('checkbox', { name: 'Iodine' })
  await view.colour([x, y]).toSatisfy(([red, , blue]) => red > blue + 40)
  await overlay.uncheck()
  await setWindow(page, 2000, 0)
  await page.keyboard.press('e')
  await view.drag([x - 8, y - 8], [x + 8, y + 8])
  expect((await figuresIn(page, 'Iodine'))[0]).toSatisfy(near(10, 0.2))
  const [stored] = await figuresIn(page, '70 keV')
  expect(stored).toSatisfy(near(huAt(70), 6))

  await page.getByRole('slider', { name: 'Energy' }).fill('45')
  await view.grey([x, y]).toSatisfy(near(127.5 + (255 * huAt(45)) / 2000, 4))
  expect((await figuresIn(page, '45 keV'))[0]).toSatisfy(near(huAt(45), 15))
  await button(page, 'Export it…').click()
  await button(page, 'Cancel').click()
  const { result } = await app.until(({ jobs }) => jobs.find(({ title }) => title === 'CT at 45 keV'))
  expect(result.maps).toMatchObject([{ unit: 'HU', quantity: { kind: 'monoenergetic', keV: 45 } }])
  const curve = await savedRows(page, 'Save the spectral curve as CSV')
  const onCurve = (keV) => curve.find((row) => row['Energy (keV)'] === keV)['Mean (HU)']
  expect(onCurve(70)).toSatisfy(near(stored, 0.1))
  expect(onCurve(140)).toSatisfy(near(huAt(140), 5))

  await overlay.check()
  await view.colour([x, y]).toSatisfy(([red, , blue]) => red > blue + 80)
  await view.colour([2, -3]).toSatisfy(([red, , blue]) => Math.abs(red - blue) < 5)
  expect(await view.frame.getByRole('figure').innerText()).toMatch(/Iodine mg\/ml\s+0\s+2\d/)

  await page.getByLabel('Name', { exact: true }).fill('=vial')
  await button(page, 'Distance').click()
  await view.drag([-30, 60], [30, -20])
  await page.keyboard.press('g')
  await view.drag([60, 70], [0, 70])
  await view.drag([30, 40], [30, 40])
  await page.keyboard.press('l')
  await view.drag([-105, -3], [105, -3])
  await page.keyboard.press('Delete')
  await page.keyboard.press('Control+z')
  await shot(page, 'review-iodine')

  await app.until(({ jobs }) => jobs[0].measurements?.length === 4)
  await page.reload()
  const rows = await savedRows(page, 'Save the measurements as CSV')
  expect(rows.find((row) => row.Image === 'Iodine')).toMatchObject({
    ...{ Name: "'=vial", Kind: 'ellipse', Unit: 'mg/ml', Mean: expect.closeTo(10, 0.4) },
    ...{ 'x (mm)': expect.closeTo(x, 0), 'Area (mm²)': expect.closeTo(64 * Math.PI, -1.5) },
  })
  expect(rows.find((row) => row.Kind === 'distance')['Length (mm)']).toSatisfy(near(100, 0.6))
  expect(rows.find((row) => row.Kind === 'angle')['Angle (degrees)']).toSatisfy(near(45, 1))
  expect(rows.find((row) => row.Kind === 'profile')['Cupping (%)']).toSatisfy(near(0, 0.5))

  const tooFew = { ...(await app.until(({ jobs }) => jobs[0].measurements[0])), points: [] }
  await expect(app.call(`review/${job.id}/measurements`, { measurements: [tooFew] })).rejects.toThrow(
    'number of points',
  )
  await expect(app.call(`review/${job.id}/slices`, { map: 0, slices: [1] })).rejects.toThrow('no such slice')
})

const PET = { ...AS_PET, SeriesInstanceUID: '1.2.3.2.3', PatientWeight: 80, size: [17, 17, 17], voxel: [4, 4, 4] }

browserTest('before against after on another grid, and PET over CT in SUV', async ({ page, address, folder }) => {
  const app = appAt(address)
  const made = async (name, method, valueAt, options) =>
    app.run(await app.open(writeSeries(join(folder, name), valueAt, { SeriesDescription: name, ...options })), method)
  const cupped = (point) => Math.round(lopsided(point) - 60 + (60 * norm(subtract(point, CENTRE)) ** 2) / 900)
  await made('Cupped', 'view', cupped, { ...TILTED, SeriesInstanceUID: '1.2.3.2.1' })
  await app.show(page, await made('Flat', 'view', lopsided, {}))
  const [left, right] = [0, 1].map((place) => viewOf(page, 'axial', [82, 82], place))
  const [before, after] = [near(127.5 - 57, 3), near(127.5, 1)]

  await setWindow(page, 255, 0)
  await page.getByLabel('Compare with').selectOption({ index: 1 })
  await left.grey([5, 5]).toSatisfy(before)
  await right.grey([5, 5]).toSatisfy(after)
  await page.keyboard.press('l')
  await right.drag([-25, -25], [25, 25])
  await figuresIn(page, 'Before')
  const cuppings = (await page.getByText(/^Cupping /).allInnerTexts()).map((text) => parseFloat(text.slice(8)))
  expect(cuppings).toEqual([0, expect.closeTo(4.5, 0)])
  await page.keyboard.press('Delete')
  await page.keyboard.press('Escape')

  await button(page, 'Wipe').click()
  await left.grey([-7, 0]).toSatisfy(before)
  await left.grey([5, 5]).toSatisfy(after)
  await left.drag([-0.05 * (82 / 0.92), 12], [15, 12])
  await left.grey([5, 5]).toSatisfy(before)
  await button(page, 'Difference').click()
  await left.pointAt([0, 0])
  await expect.poll(async () => (await readProbe(page)).value, PATIENCE).toSatisfy(near(60, 1))
  await left.colour([5, 5]).toSatisfy(([red, , blue]) => red > 200 && blue < 100)

  // 2500 Bq/ml is 1 SUV. The left marker is hot, and the rest is below zero.
  const uptake = (point) => (norm(subtract(point, markerAt('L'))) < 9 ? 10_000 : -500)
  await app.show(page, await made('Uptake', 'suv', uptake, PET))
  await button(page, 'One plane').click()
  await page.getByLabel('CT under it').selectOption({ index: 2 })
  await setWindow(page, 1500, 750)
  await left.grey([-20, 0]).toSatisfy(near(85, 2))
  await left.colour([20, 0]).toSatisfy(([red, , blue]) => red > 200 && blue < red - 80)
  expect(await left.frame.getByRole('figure').innerText()).toMatch(/PET SUV\s+0\s+5/)
  await left.pointAt([20, 0])
  expect((await readProbe(page)).text).toMatch(/700 HU CT\s+4.00 SUV PET/)
  await page.keyboard.press('o')
  await left.drag([20, 0], [20, 14])
  expect((await figuresIn(page, 'PET')).slice(2)).toEqual([-0.2, 4])
  await shot(page, 'review-pet')
})
