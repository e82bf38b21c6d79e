import { expect } from 'vitest'
import { electronTest } from '../support/app'
import { button, startJob } from '../support/app-page'
import { writeDiscScan } from '../support/disc-scan'
import { scratchFolder } from '../support/scratch'

electronTest('the denoiser runs in Electron’s solver process, and the result says so', async (launch) => {
  const { page } = await launch(writeDiscScan(scratchFolder()))
  await startJob(page, 'fbp', { Device: 'cpu', 'Learned denoising': 'yes' })
  await button(page, 'Export…').waitFor()
  expect(await page.locator('body').innerText()).toContain('Denoised by a neural network trained on simulated phantoms')
})
