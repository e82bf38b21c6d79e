import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { browserTest, electronTest, PATIENCE } from '../support/app'
import { button } from '../support/app-page'

browserTest('Help in a browser has the manual, the notices and this computer', async ({ page, folder }) => {
  await button(page, 'Help').click()
  const address = await page.getByRole('link', { name: 'Manual' }).evaluate((link) => link.href)
  expect(await (await fetch(address)).text()).toContain('<title>Sinoptic manual')
  expect((await fetch(new URL('solver.cjs', address))).status).toBe(404)
  const [notices] = await Promise.all([page.waitForEvent('popup'), page.getByText('Third-party notices').click()])
  await notices.getByRole('heading', { name: /^three / }).waitFor({ state: 'attached' })
  await notices.close()

  await button(page, 'Help').click()
  await button(page, 'This computer').click()
  await page.getByText(/Jobs run on the/).waitFor()
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Save the report…').click()])
  const report = readFileSync(await download.path(), 'utf8')
  expect(report).toMatch(/Passed +Reconstruction on the CPU/)
  expect(report).not.toContain(folder)
})

electronTest(
  'the shipped switches find an adapter, and crashes of its driver restart the app without them',
  async (launch) => {
    const { electron, page, folder, env } = await launch()
    const choose = (id) =>
      electron.evaluate(({ Menu }, id) => void Menu.getApplicationMenu().getMenuItemById(id).click(), id)
    const gpuProcess = () => electron.evaluate(({ app }) => app.getAppMetrics().find(({ type }) => type === 'GPU')?.pid)
    await electron.evaluate(
      ({ app, dialog }, filePath) => {
        dialog.showSaveDialog = async () => ({ filePath })
        // However busy this machine is, the crashes come early and close together.
        process.uptime = () => 1
        app.relaunch = () => (globalThis.relaunched = true)
        app.exit = () => {}
      },
      join(folder, 'bill.json'),
    )

    await button(page, 'Examples').waitFor()
    await expect
      .poll(async () => (await choose('computer'), page.getByText('This computer').count()), PATIENCE)
      .toBeGreaterThan(0)
    await page.getByText(/--enable-unsafe-webgpu --enable-features=Vulkan/).waitFor()
    const adapter = () => page.evaluate(async () => Boolean(await navigator.gpu?.requestAdapter()))
    expect(await adapter()).toBe(true)
    await choose('materials')
    await expect
      .poll(() => JSON.parse(readFileSync(join(folder, 'bill.json'), 'utf8')).bomFormat, PATIENCE)
      .toBe('CycloneDX')

    const crashed = [undefined, 0]
    while (crashed.length < 4) {
      await expect.poll(async () => crashed.includes(await gpuProcess()), PATIENCE).toBe(false)
      crashed.push(await gpuProcess())
      process.kill(crashed.at(-1), 'SIGSEGV')
    }
    await expect.poll(() => electron.evaluate(() => globalThis.relaunched), PATIENCE).toBe(true)
    expect(JSON.parse(readFileSync(join(env.SINOPTIC_HOME, 'graphics.json'), 'utf8')).mode).toBe('usual')
  },
)
