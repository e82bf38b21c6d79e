// Remakes the pictures of the app from the built-in head phantom, and assets/icon.png. It needs chromium on the PATH.
import './ready.mjs'
import { readFileSync } from 'node:fs'
import { launchBrowser, launchServer } from '../tests/support/browser.mjs'
import { inRoot } from './build/root.mjs'

// The user's own presets and send queue stay out of the pictures.
process.env.SINOPTIC_HOME = inRoot('out', 'no-settings')

const { browser, page } = await launchBrowser()
const server = await launchServer(['phantom:head'])
try {
  page.setDefaultTimeout(300_000)
  await page.goto(server.address)
  for (const method of ['fbp', 'osc-tv-poly']) {
    await page.getByRole('navigation').getByRole('button').first().click()
    await page.locator(`input[value=${method}]`).check()
    await page.getByRole('button', { name: 'Reconstruct', exact: true }).click()
    await page.getByLabel('Preset').selectOption('Soft tissue')
  }
  await page.mouse.move(740, 320)
  await page.getByTestId('probe').waitFor()
  await page.screenshot({ path: inRoot('docs', 'images', 'app.png') })

  await page.getByRole('navigation').getByRole('button').first().click()
  await page.getByRole('button', { name: 'Spectrum and filters…' }).click()
  await page.getByRole('button', { name: 'Add a filter' }).click()
  await page.getByRole('dialog').screenshot({ path: inRoot('docs', 'images', 'spectrum.png') })

  const icon = await browser.newPage({ viewport: { width: 512, height: 512 } })
  await icon.setContent(`<body style="margin: 0">${readFileSync(inRoot('assets', 'icon.svg'), 'utf8')}`)
  await icon.screenshot({ path: inRoot('assets', 'icon.png'), omitBackground: true })
} finally {
  await browser.close()
  await server.stop()
}
