import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { browserTest, PATIENCE } from '../support/app'
import { at, button, openFolderInBrowser, openInBrowser, protocol, setUp, shots, valueAt } from '../support/app-page'
import { sinoptic } from '../support/command-line'
import { INSERT, WATER_MU, writeDiscScan } from '../support/disc-scan'

function discScanIn(folder: string, name: string) {
  mkdirSync(join(folder, name))
  return writeDiscScan(join(folder, name))
}

const relative = (page, x, y) => expect.poll(async () => (await valueAt(page, ...at(x, y))).value / WATER_MU, PATIENCE)

browserTest(
  'the preview follows the axis and the settings, beside the raw data and the geometry',
  async ({ page, folder }) => {
    await openInBrowser(page, writeDiscScan(folder))
    await page.getByText(/About \d+ s and \d+ MB of memory/).waitFor()
    expect(
      await page.getByRole('radio').evaluateAll((all) => all.map((one) => one.labels[0].innerText.trim())),
    ).not.toContain('Iodine map')
    await relative(page, 0, 20).toBeCloseTo(1, 1)
    await relative(page, 0, -29).toBeCloseTo(0, 1)

    // On a half turn, a wrong axis drags the object along y.
    await page.getByLabel('Axis', { exact: true }).fill('27.5')
    await expect
      .poll(async () => Math.abs((await valueAt(page, ...at(0, -25))).value / WATER_MU - 1), PATIENCE)
      .toBeGreaterThan(0.3)
    await button(page, 'Reset axis').click()
    await setUp(page, 'fbp', { 'Water’s attenuation': '0,01' })
    await expect.poll(async () => (await valueAt(page, ...at(0, 20))).text, PATIENCE).toContain('HU')
    expect((await valueAt(page, ...at(0, 20))).value).toBeCloseTo(1000, -2)
    await shots(page, 'settings')

    await page.getByRole('tab', { name: 'Projections' }).click()
    await page.getByLabel('View', { exact: true }).fill('45')
    await page.getByText('View 46 of 90, at 90°').waitFor()
    const source = page.getByTestId('source')
    expect(Number(await source.getAttribute('cx'))).toBeGreaterThan(50)
    expect(Number(await source.getAttribute('cy'))).toBeCloseTo(0, 3)
    expect((await valueAt(page, ...at(0.2, 2))).value).toBeCloseTo(54 * WATER_MU, 2)
    await shots(page, 'projections')

    await page.getByRole('tab', { name: 'Sinogram' }).click()
    await page.getByLabel('Row', { exact: true }).fill('0')
    await page.getByText('Row 1 of 8').waitFor()
    const throughInsert = WATER_MU * (2 * Math.sqrt(27 ** 2 - INSERT.x ** 2) + 2 * INSERT.radius)
    expect((await valueAt(page, ...at(INSERT.x, -31.7))).value).toBeCloseTo(throughInsert, 1)
    await shots(page, 'sinogram')

    await setUp(page, 'fbp', { Channel: '3' })
    expect(await page.getByRole('alert').innerText()).toContain('There is no channel 3')
    await shots(page, 'preview-failing')
  },
)

browserTest('a channel with fewer views shows its last in place of one that it lacks', async ({ page, folder }) => {
  const file = writeDiscScan(folder)
  const scan = JSON.parse(readFileSync(file, 'utf8'))
  writeFileSync(join(folder, 'half.raw'), readFileSync(join(folder, 'views.npy')).subarray(128, 128 + 45 * 8 * 64 * 4))
  scan.channels.push({ data: 'half.raw', kind: 'line-integrals', raw: { type: 'float32', columns: 64, rows: 8 } })
  writeFileSync(file, JSON.stringify(scan))
  await openInBrowser(page, file)
  await page.getByRole('tab', { name: 'Projections' }).click()
  await page.getByLabel('View', { exact: true }).fill('80')
  await page.getByLabel('Channel shown').selectOption('Channel 2')
  await page.getByText('View 45 of 45, at 88°').waitFor()
})

browserTest('a protocol is saved, shared, imported, and applied to many scans', async ({ page, folder, env }) => {
  const name = 'Small <b>/ grid'
  await openInBrowser(page, discScanIn(folder, 'first'))
  await protocol(page, 'Standard').waitFor()
  await openInBrowser(page, discScanIn(folder, 'second'))
  await page.getByRole('heading', { name: 'second/scan.json' }).waitFor()
  await setUp(page, 'fbp', { Filter: 'hann', 'Grid size x': '32', 'Rotation axis': '31.4' })
  await button(page, 'Save as protocol…').click()
  await page.keyboard.type('standard\n')
  await page.getByText('is a built-in protocol').waitFor()
  await page.getByLabel('Name', { exact: true }).fill(name)
  await button(page, 'Save').click()
  await expect.poll(() => protocol(page, name).isChecked(), PATIENCE).toBe(true)

  const [shared] = await Promise.all([page.waitForEvent('download'), button(page, 'Share…').click()])
  await shared.saveAs(join(folder, 'shared.json'))
  expect(JSON.parse(readFileSync(join(folder, 'shared.json'), 'utf8'))).toEqual({
    ...{ format: 'sinoptic-protocol/1', name, modality: 'CT', method: 'fbp' },
    ...{ settings: { window: 'hann' }, grid: { size: [32, 32, 8] } },
  })
  await button(page, 'Delete').click()
  await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click()
  await protocol(page, name).waitFor({ state: 'detached' })
  await page.getByLabel('Protocol file').setInputFiles(join(folder, 'shared.json'))
  await protocol(page, name).waitFor()

  await button(page, 'Many scans…').click()
  await page.getByLabel('All that it suits').check()
  await shots(page, 'batch')
  await button(page, 'Queue 2 jobs').click()
  await expect.poll(() => button(page, 'Review').count(), PATIENCE).toBe(2)
  await shots(page, 'jobs-ended')

  await page.keyboard.press('/')
  await page.keyboard.type('FIRST small')
  const rows = page.getByRole('navigation').getByRole('button', { name: /^(?!Remove)/ })
  await expect
    .poll(() => rows.allInnerTexts())
    .toEqual([expect.stringContaining('first/'), expect.stringContaining(name)])
  await rows.last().click()
  await page.getByText('How it was made').click()
  expect(await page.locator('aside').innerText()).toMatch(/32 × 32 × 8[^]*hann/)
  expect(await page.locator('aside').innerText()).not.toContain('31.4')

  const out = join(folder, 'out')
  sinoptic(env.SINOPTIC_HOME, 'reconstruct', join(folder, 'first'), '--protocol', name.toUpperCase(), '--out', out)
  expect(JSON.parse(readFileSync(join(out, 'report.json'), 'utf8')).settings.window).toBe('hann')
})

browserTest('bare numbers are described in the form, which writes their scan file', async ({ page, folder }) => {
  const bare = join(folder, 'bare')
  mkdirSync(bare)
  writeDiscScan(folder)
  writeFileSync(join(bare, 'views.raw'), readFileSync(join(folder, 'views.npy')).subarray(128))
  await openFolderInBrowser(page, bare)
  await page.getByText('These data do not say how they were scanned.').waitFor()
  const field = (label: string) => page.getByLabel(new RegExp(`^${label} ?(\\(|$)`))
  expect(await field('Projections').inputValue()).toBe('views.raw')
  await page.getByLabel('The files are bare numbers').check()
  await field('Number type').selectOption('float32')
  await field('Values').selectOption('line-integrals')
  await field('Beam').selectOption('parallel')
  const typed = { Columns: '64', Rows: '7', 'Pixel width': '1,0', 'Axis column': '31.5', Step: '2' }
  for (const [label, value] of Object.entries(typed)) await field(label).fill(value)
  await page.getByRole('img', { name: 'The scanner, seen along its axis' }).waitFor()
  await button(page, 'Save and open').click()
  expect(await page.getByRole('alert').innerText()).toContain('views.raw')
  await shots(page, 'scan-form')

  await field('Rows').fill('8')
  await field('Projections').fill('../views.npy')
  await button(page, 'Save and open').click()
  await page.getByRole('alert').getByText('is outside').waitFor()
  await field('Projections').fill('views.raw')
  await button(page, 'Save and open').click()
  await page.getByTestId('forecast').waitFor()
  await relative(page, 0, 20).toBeCloseTo(1, 1)

  await button(page, 'Geometry and files…').click()
  await field('Pixel width').fill('2')
  await button(page, 'Save and open').click()
  await page.getByText('64 × 8 pixels of 2 × 1 mm').waitFor()
  expect(JSON.parse(sinoptic(folder, 'inspect', 'bare', '--json').stdout).geometry.pixelSize).toEqual([2, 1])
})
