// Remakes the manual's pictures of the app from built-in phantoms, and assets/icon.png. It needs chromium on the PATH.
import './ready.mjs'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { appAt } from '../tests/support/app-api.mjs'
import { launchBrowser, launchServer } from '../tests/support/browser.mjs'
import { inRoot } from './build/root.mjs'

const { browser, page } = await launchBrowser()
const button = (name) => page.getByRole('button', { name, exact: true })
const save = (part, name) => part.screenshot({ path: inRoot('docs', 'images', `${name}.png`) })

/** The user's own studies, presets and send queue stay out of the pictures. */
async function withNewApp(takePictures) {
  const home = mkdtempSync(join(tmpdir(), 'sinoptic-pictures-'))
  const server = await launchServer([], { env: { ...process.env, SINOPTIC_HOME: home } })
  try {
    await takePictures(appAt(server.address))
  } finally {
    await server.stop()
    rmSync(home, { recursive: true, force: true })
  }
}

async function setUpPictures(app) {
  await app.show(page, await app.open('phantom:clinical-head'))
  await button('Reconstruct').click()
  await button('Export…').waitFor()
  await button('Back to set-up').click()
  await page.getByRole('radio', { name: 'Reduce beam hardening' }).check()
  await page
    .getByTestId('preview-status')
    .getByText(/^Slice \d+ of/)
    .waitFor()
  await page.getByLabel('Preset').selectOption('Brain')
  await save(page, 'set-up')

  await button('Reconstruct').click()
  await button('Export…').waitFor()
  await page.getByLabel('Preset').selectOption('Brain')
  await page.keyboard.press('Escape')
  await page.keyboard.press('b')
  await page.mouse.move(860, 450)
  await page.locator('[data-testid=probe]:not([aria-busy=true])').waitFor()
  await save(page, 'app')

  await button('Back to set-up').click()
  await button('Spectrum and filters…').click()
  await button('Add a filter').click()
  await save(page.getByRole('dialog'), 'spectrum')
}

async function showResult(app, phantom, methods, keys) {
  const input = await app.open(`phantom:${phantom}`)
  let job
  for (const method of methods) job = await app.run(input, method)
  await app.show(page, job)
  await page.getByRole('img', { name: 'Axial slice' }).waitFor()
  for (const key of keys) await page.keyboard.press(key)
}

/** Places are from the middle of a view, in units of its shorter side. */
async function drag(view, ...places) {
  const { x, y, width, height } = await page.getByRole('img', { name: view }).boundingBox()
  const side = Math.min(width, height)
  for (const [place, [right, down]] of places.entries()) {
    await page.mouse.move(x + width / 2 + right * side, y + height / 2 + down * side)
    await (place === 0 ? page.mouse.down() : page.mouse.up())
  }
}

async function saveReview(name) {
  await page.keyboard.press('w')
  await page.mouse.move(0, 0)
  await page.waitForFunction(() => !document.querySelector('main [aria-busy=true], main .spinner'))
  await page.waitForTimeout(1000)
  await save(page.getByRole('main'), `review-${name}`)
}

async function reviewPictures(app) {
  await page.setViewportSize({ width: 1280, height: 720 })

  await showResult(app, 'head', ['osc-tv-poly'], 'q1o')
  await drag('Axial slice', [0.147, -0.142], [0.185, -0.142])
  await page.getByLabel('Clip the head').fill('0.5')
  await drag('3-D view', [0, 0], [0.1, 0.27])
  await page.locator('#review-panel h2').first().scrollIntoViewIfNeeded()
  await saveReview('planes')

  await showResult(app, 'aluminium', ['fbp', 'osc-tv-poly'], 'bbl')
  await drag('Axial slice', [-0.44, 0], [0.44, 0])
  await page.getByLabel('Window', { exact: true }).fill('2500')
  await page.getByLabel('Level', { exact: true }).fill('2800')
  await page.getByLabel('Level', { exact: true }).blur()
  await saveReview('wipe')

  await showResult(app, 'iodine-vials', ['dual-energy'], '1e,,')
  await page.getByRole('checkbox', { name: 'Iodine' }).check()
  await drag('Axial slice', [-0.165, -0.19], [-0.105, -0.13])
  await saveReview('iodine')
}

try {
  page.setDefaultTimeout(300_000)
  await withNewApp(setUpPictures)
  await withNewApp(reviewPictures)

  await page.setViewportSize({ width: 512, height: 512 })
  await page.goto('about:blank')
  await page.setContent(`<body style="margin: 0">${readFileSync(inRoot('assets', 'icon.svg'), 'utf8')}`)
  await page.screenshot({ path: inRoot('assets', 'icon.png'), omitBackground: true })
} finally {
  await browser.close()
}
