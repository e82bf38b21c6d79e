// Shows the series at a path in the served app, scrolls through it, and prints the rows of a table as JSON.
import { appAt } from '../support/app-api.mjs'
import { launchBrowser, launchServer } from '../support/browser.mjs'

const STEPS = 100

/** Counts the pictures that reach the large view. It runs in the page. */
function countDrawings() {
  const { drawImage } = CanvasRenderingContext2D.prototype
  CanvasRenderingContext2D.prototype.drawImage = function (image, ...place) {
    drawImage.call(this, image, ...place)
    if (this.canvas.closest?.('.view')) window.anySlice ??= performance.now()
    if (this.canvas !== document.querySelector('[data-view] canvas') || image === window.lastImage) return
    window.lastImage = image
    window.firstSlice ??= performance.now()
    window.onDrawn?.()
  }
}

/** One notch of the wheel, until its slice is on the screen. It runs in the page. */
async function step() {
  const start = performance.now()
  await new Promise((resolve) => {
    window.onDrawn = resolve
    const notch = new WheelEvent('wheel', { deltaY: 100, bubbles: true, cancelable: true })
    document.querySelector('[data-view] canvas').dispatchEvent(notch)
  })
  const waited = performance.now() - start
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))
  return waited
}

const [{ browser, page }, server] = await Promise.all([launchBrowser(), launchServer()])
try {
  page.setDefaultTimeout(300_000)
  await page.addInitScript(countDrawings)
  const app = appAt(server.address)
  await page.goto(server.address)
  await page.getByRole('button', { name: 'Open a scan…' }).click()
  await page.getByLabel('Path').fill(process.argv[2])
  const opened = await page.evaluate(() => performance.now())
  await page.getByRole('button', { name: 'Open', exact: true }).click()
  const firstImage = await page.waitForFunction(() => window.firstSlice)
  const opening = (await firstImage.jsonValue()) - opened
  const early = (await page.evaluate(() => window.anySlice)) - opened

  const [series] = (await app.call('changes', { since: 0, wait: false })).inputs
  await app.show(page, series)
  const firstSlice = await (await page.waitForFunction(() => window.firstSlice)).jsonValue()
  await page.locator('[data-view] .spinner').first().waitFor({ state: 'detached' })
  const wasLoading = (await page.getByText(/^Loading \d+%/).count()) > 0
  await page
    .getByText(/^Loading \d+%/)
    .first()
    .waitFor({ state: 'detached' })
  const whole = await page.evaluate(() => performance.now())

  const tools = await page.context().newCDPSession(page)
  await tools.send('Performance.enable', { timeDomain: 'threadTicks' })
  const busyMs = async () =>
    1000 * (await tools.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value
  const [costs, waits] = [[], []]
  for (let count = 0; count < STEPS; count++) {
    const before = await busyMs()
    waits.push(await page.evaluate(step))
    costs.push((await busyMs()) - before)
  }
  const ranks = (times) => [STEPS / 2, STEPS - 1].map((rank) => times.sort((a, b) => a - b)[rank].toFixed(1))
  const rows = [
    ['', 'ms', 'worst', 'aim'],
    ['Open to the first slice of the DICOM series', early.toFixed(0), '', '2000'],
    ['Open to the full viewer', opening.toFixed(0), '', ''],
    [`Page load to a result's first slice${wasLoading ? ', before the rest' : ''}`, firstSlice.toFixed(0), '', ''],
    ['Page load to the whole volume', whole.toFixed(0), '', ''],
    [`Main thread's CPU time for a scroll step, median of ${STEPS}`, ...ranks(costs), '16'],
    ['Wheel to the new slice', ...ranks(waits), ''],
  ]
  console.log(JSON.stringify(rows))
} finally {
  await browser.close()
  await server.stop()
}
