// Remakes the pictures of docs/guide/review.md from built-in phantoms. It needs chromium on the PATH.
import './ready.mjs'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { appAt } from '../tests/support/app-api.mjs'
import { launchBrowser, launchServer } from '../tests/support/browser.mjs'
import { inRoot } from './build/root.mjs'

const home = mkdtempSync(join(tmpdir(), 'sinoptic-pictures-'))
const [{ browser, page }, server] = await Promise.all([
  launchBrowser(),
  launchServer([], { env: { ...process.env, SINOPTIC_HOME: home } }),
])
const app = appAt(server.address)

async function show(phantom, methods, keys) {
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

async function save(name) {
  await page.keyboard.press('w')
  await page.mouse.move(0, 0)
  await page.waitForFunction(() => !document.querySelector('main [aria-busy=true], main .spinner'))
  await page.waitForTimeout(1000)
  await page.getByRole('main').screenshot({ path: inRoot('docs', 'images', `review-${name}.png`) })
}

try {
  page.setDefaultTimeout(300_000)
  await page.setViewportSize({ width: 1280, height: 720 })

  await show('head', ['osc-tv-poly'], 'q1o')
  await drag('Axial slice', [0.147, -0.142], [0.185, -0.142])
  await page.getByLabel('Clip the head').fill('0.5')
  await drag('3-D view', [0, 0], [0.1, 0.27])
  await page.locator('#review-panel h2').first().scrollIntoViewIfNeeded()
  await save('planes')

  await show('aluminium', ['fbp', 'osc-tv-poly'], 'bbl')
  await drag('Axial slice', [-0.44, 0], [0.44, 0])
  await page.getByLabel('Window', { exact: true }).fill('2500')
  await page.getByLabel('Level', { exact: true }).fill('2800')
  await page.getByLabel('Level', { exact: true }).blur()
  await save('wipe')

  await show('iodine-vials', ['dual-energy'], '1e,,')
  await page.getByRole('checkbox', { name: 'Iodine' }).check()
  await drag('Axial slice', [-0.165, -0.19], [-0.105, -0.13])
  await save('iodine')
} finally {
  await browser.close()
  await server.stop()
  rmSync(home, { recursive: true, force: true })
}
