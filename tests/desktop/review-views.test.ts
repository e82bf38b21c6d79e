import { readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { extentAlong } from '../../core/data/review/planes'
import { PATIENT_AXES } from '../../core/geometry/grid'
import { dot, subtract } from '../../core/geometry/vector'
import { browserTest, PATIENCE } from '../support/app'
import { appAt } from '../support/app-api.mjs'
import { button, readProbe, shot, startJob } from '../support/app-page'
import { downloaded, near, readPng, setWindow, viewOf } from '../support/app-review'
import { CENTRE, lopsided, MARKER_MM, MARKERS, TILTED, writeSeries } from '../support/lopsided-series'

/** Which marker belongs at the left, right, top and bottom: of each plane, and of the 3-D view from each side. */
const PLANES = { axial: 'R L A P', coronal: 'R L H F', sagittal: 'A P H F' }
const SIDES = { front: 'R L H F', back: 'L R H F', left: 'A P H F', right: 'P A H F', feet: 'R L A P', head: 'L R A P' }

const greyOf = (hu) => near((255 * hu) / 1500, 6)

async function showSeries({ page, address }, path) {
  const app = appAt(address)
  const job = await app.run(await app.open(path), 'view')
  await app.show(page, job)
  await setWindow(page, 1500, 750)
  await page.keyboard.press('t')
  if (await button(page, 'Follow the scanner’s tilted slices').count()) await page.keyboard.press('y')
  const [map] = job.result.maps
  const extents = PATIENT_AXES.map((axis) => extentAlong(map, axis))

  /** Its places are from the phantom's centre. */
  function view(name, letters) {
    const directions = [1, 3].map((edge) => MARKERS[letters.split(' ')[edge]].towards)
    const extent = directions.map((along) => (name === 'volume' ? Math.max(...extents) : Math.abs(dot(extents, along))))
    const shift = directions.map((along) => dot(subtract(CENTRE, map.grid.centre), along))
    return { ...viewOf(page, name, extent), at: (right, down) => [shift[0] + right, shift[1] + down] }
  }

  async function expectMarkers(name, letters) {
    const shown = view(name, letters)
    // prettier-ignore
    const places = [[-MARKER_MM, 0], [MARKER_MM, 0], [0, -MARKER_MM], [0, MARKER_MM]]
    for (const [edge, letter] of letters.split(' ').entries()) {
      await shown.grey(shown.at(...places[edge])).toSatisfy(greyOf(MARKERS[letter].hu))
    }
    expect(await shown.letters()).toBe(letters)
  }

  return { view, expectMarkers }
}

browserTest('a tilted, prone series has every side in its place, in every view', async (app) => {
  const { page, folder } = app
  const { view, expectMarkers } = await showSeries(app, writeSeries(join(folder, 'tilted'), lopsided, TILTED))
  for (const [name, letters] of Object.entries(PLANES)) await expectMarkers(name, letters)
  const [axial, coronal, sagittal] = Object.entries(PLANES).map(([name, letters]) => view(name, letters))
  expect(await sagittal.frame.innerText()).toContain('Lopsided, Lou')
  await sagittal.pointAt(sagittal.at(0, -MARKER_MM))
  expect(await readProbe(page)).toMatchObject({
    value: 1100,
    y: expect.closeTo(-20, -0.6),
    z: expect.closeTo(120, -0.6),
  })

  // The crosshairs take the sagittal plane into the left marker, and a MIP then reaches the others again.
  await axial.drag(axial.at(0, 0), axial.at(MARKER_MM, 0))
  await sagittal.grey(sagittal.at(0, 0)).toSatisfy(greyOf(700))
  await sagittal.grey(sagittal.at(0, -MARKER_MM)).toBe(0)
  await page.getByLabel('Slab').selectOption('MIP')
  await page.getByLabel('Thickness').selectOption('Whole')
  await sagittal.grey(sagittal.at(0, -MARKER_MM)).toSatisfy(greyOf(1100))
  await page.getByLabel('Slab').selectOption('Thin')
  await button(page, 'Reset the planes, zoom and clipping').click()

  // A quarter turn of the coronal line puts the front and back markers into the coronal view.
  const { width, height } = await axial.canvas.boundingBox()
  const [[x, y], knob] = [await axial.onPage(axial.at(0, 0)), 0.33 * Math.min(width, height)]
  await page.mouse.move(x + knob, y)
  await page.mouse.down()
  await page.mouse.move(x + knob, y + knob)
  await expect.poll(coronal.letters, PATIENCE).toMatch(/^(RA LP|AR PL) H F$/)
  await page.mouse.move(x, y + knob)
  await page.mouse.up()
  await expect.poll(coronal.letters, PATIENCE).toBe('A P H F')
  await coronal.grey(coronal.at(MARKER_MM, 0)).toSatisfy(greyOf(1300))
  await page.keyboard.press('r')
  await page.keyboard.press('y')
  await expect.poll(axial.letters, PATIENCE).toBe('R L AH PF')

  await page.keyboard.press('r')
  await page.keyboard.press('q')
  const volume = view('volume', SIDES.front)
  // What is nearest hides the rest: the front marker is reddish, and the denser back one nearly white.
  const blueness = ([red, , blue]) => blue / red
  await volume.settled()
  await shot(page, 'review-tilted')
  expect(blueness(await volume.colourAt(volume.at(0, 0)))).toBeLessThan(0.65)
  await page.getByLabel('Clip the front').fill('0.5')
  await volume.colour(volume.at(0, 0)).toSatisfy((colour) => blueness(colour) > 0.7)
  await page.getByLabel('Clip the front').fill('0')
  await page.getByLabel('Colour of the point').fill('#0000ff')
  await volume.colour(volume.at(0, 0)).toSatisfy((colour) => blueness(colour) > 1)

  await button(page, 'MIP').click()
  for (const [side, letters] of Object.entries(SIDES)) {
    await button(page, `Look from the ${side}`).click()
    await expectMarkers('volume', letters)
  }

  await button(page, 'Look from the front').click()
  await volume.canvas.click()
  await volume.settled()
  const box = await volume.canvas.boundingBox()
  const [left, top] = await volume.onPage(volume.at(0, -MARKER_MM))
  const png = await downloaded(page, () => page.keyboard.press('k'))
  const { red, ...size } = await readPng(page, png, [left - box.x, top - box.y])
  expect(red).toSatisfy(greyOf(1100))
  expect(size).toEqual({ width: Math.round(box.width), height: Math.round(box.height) })
})

browserTest('a volume too large for a texture, a lost context, no WebGL and a lost file', async (app) => {
  const { page, folder } = app
  const wide = { size: [4200, 7, 7], voxel: [0.016, 10, 10] }
  const { view, expectMarkers } = await showSeries(app, writeSeries(join(folder, 'wide'), lopsided, wide))
  await page.keyboard.press('q')
  await button(page, 'MIP').click()
  await page.getByText('Reduced to 1400 × 7 × 7').waitFor()
  const volume = view('volume', SIDES.front)
  const leftMarker = () => volume.grey(volume.at(MARKER_MM, 0)).toSatisfy(near(119, 12))
  await leftMarker()

  const loser = await volume.canvas.evaluateHandle((canvas) =>
    canvas.getContext('webgl2').getExtension('WEBGL_lose_context'),
  )
  await loser.evaluate((loser) => loser.loseContext())
  await page.getByText('dropped the 3-D view').waitFor()
  await expectMarkers('coronal', PLANES.coronal)
  await loser.evaluate((loser) => loser.restoreContext())
  await volume.settled()
  await leftMarker()

  await loser.evaluate((loser) => loser.loseContext())
  await page.evaluate(() => {
    const { getContext } = HTMLCanvasElement.prototype
    HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
      return kind === '2d' || window.mended ? getContext.call(this, kind, ...rest) : null
    }
  })
  await button(page, 'Try again').click()
  await page.getByText('needs WebGL 2').waitFor()
  await shot(page, 'review-no-webgl')
  await expectMarkers('sagittal', PLANES.sagittal)
  await page.evaluate(() => (window.mended = true))
  await button(page, 'Try again').click()
  await volume.settled()
  await leftMarker()

  const kept = readdirSync(folder, { recursive: true }).find((path) => path.endsWith('map-0.f32'))
  rmSync(join(folder, kept))
  await page.reload()
  await page.getByRole('alert').getByText('gone or damaged').first().waitFor()
  await shot(page, 'review-lost-file')
})

browserTest('tomosynthesis opens on the plane parallel to the detector, whatever its voxels', async ({ page }) => {
  await page.getByRole('button', { name: /Breast/ }).click()
  await startJob(page, 'fbp', {
    'Grid size x': '32',
    'Grid size y': '10',
    'Grid size z': '22',
    'Voxel size x': '4',
    'Voxel size y': '4',
    'Voxel size z': '4',
  })
  const coronal = viewOf(page, 'coronal', [128, 88])
  await coronal.grey([0, 0]).toBeGreaterThan(128)
  expect(await coronal.letters()).toBe('R L H F')
  expect(await page.locator('[data-view]').count()).toBe(1)
})
