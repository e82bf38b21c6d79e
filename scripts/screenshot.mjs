// Remakes the pictures of the app from the built-in head phantom, and assets/icon.png. It needs chromium on the PATH.
import './ready.mjs'
import { readFileSync, rmSync } from 'node:fs'
import { launchBrowser, launchServer } from '../tests/support/browser.mjs'
import { inRoot } from './build/root.mjs'

// The user's own studies, presets and send queue stay out of the pictures.
process.env.SINOPTIC_HOME = inRoot('out', 'no-settings')
rmSync(process.env.SINOPTIC_HOME, { recursive: true, force: true })

const { browser, page } = await launchBrowser()
const server = await launchServer(['phantom:head'])
try {
  page.setDefaultTimeout(300_000)
  await page.goto(server.address)
  const button = (name) => page.getByRole('button', { name, exact: true })
  await button('Reconstruct').click()
  await button('Export…').waitFor()
  await button('Back to set-up').click()
  await page.getByRole('radio', { name: 'Reduce beam hardening' }).check()
  await page.getByTestId('preview-status').getByText('The middle slice').waitFor()
  await page.getByLabel('Preset').selectOption('Soft tissue')
  await page.screenshot({ path: inRoot('docs', 'images', 'set-up.png') })

  await button('Reconstruct').click()
  await button('Export…').waitFor()
  await page.getByLabel('Preset').selectOption('Soft tissue')
  await page.keyboard.press('Escape')
  await page.mouse.move(520, 320)
  await page.locator('[data-testid=probe]:not([aria-busy=true])').waitFor()
  await page.screenshot({ path: inRoot('docs', 'images', 'app.png') })

  await button('Back to set-up').click()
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
