import { mkdirSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { runAgain } from '../../electron/session/run-again'
import { loadResult } from '../../electron/workspace/kept-result'
import { browserTest, PATIENCE, sandbox } from '../support/app'
import { appAt } from '../support/app-api.mjs'
import { shot } from '../support/app-page'
import { textOf } from '../support/app-review'
import { relativeGap } from '../support/arrays'
import { launchServer } from '../support/browser.mjs'
import { startStorescp } from '../support/pacs-servers'
import { jsonAt, released, releasedRecords, restoreSettings } from '../support/release'
import { scratchFolder } from '../support/scratch'
import { openSession } from '../support/session'
import { readDicom } from '../support/written-results'

// Whatever version 0.1.0 stored opens whole.

const [INPUTS, JOBS] = [releasedRecords('input'), releasedRecords('job')]

const jobBy = (method: string) => JOBS.find(({ recipe }) => recipe.method === method)

const storedMaps = (method: string) => loadResult(released('settings/workspace/jobs', jobBy(method).id, 'result')).maps

const filesIn = (folder: string) => readdirSync(folder).map((name) => join(folder, name))

/** What the panel of measurements says of each result. The regions' figures are NumPy's, from the stored voxels. */
const MEASURED = {
  fbp: /Width 50(\.0+)? mm.*90(\.0+)? ?°.*Rod \D*32[89]/,
  'dual-energy': /Vial \D*(259\.9|260|10\.0)/,
  bsrem: /Lesion max 2\.36 SUV/,
  view: /Depth.*30(\.0+)? mm/,
}

browserTest('the app shows all of an old settings folder, and sends what was waiting', async ({ page }) => {
  const { folder, env } = sandbox()
  const archive = join(folder, 'archive')
  mkdirSync(archive)
  restoreSettings(env.SINOPTIC_HOME, (await startStorescp(archive)).port)
  const server = await launchServer([], { cwd: folder, env })
  onTestFinished(() => server.stop())
  const app = appAt(server.address)

  const { inputs, jobs, troubles } = await app.call('changes', { since: 0, wait: false })
  expect(troubles).toEqual([])
  expect(inputs).toMatchObject(INPUTS.map(({ source, scan, listing, ...kept }) => kept))
  expect(jobs).toMatchObject(JOBS.map((job) => (job.status === 'done' ? job : { ...job, status: 'interrupted' })))
  expect((await app.call('about')).preferences).toMatchObject({ destination: 'Archive', selectedId: jobBy('fbp').id })
  const { presets, materials } = await app.call('spectrum/library')
  expect(presets.filter(({ builtIn }) => !builtIn)).toMatchObject(jsonAt(released('settings/presets.json')).presets)
  expect(materials).toMatchObject(jsonAt(released('settings/materials.json')).materials)
  expect(await app.call('pacs/destinations')).toMatchObject(jsonAt(env.SINOPTIC_HOME, 'pacs.json').destinations)
  expect(await app.call('protocols')).toMatchObject({
    damaged: [],
    protocols: [
      { name: 'Quiet rod', modality: 'CT', method: 'pwls', settings: { strength: 2 }, size: [24, 24, 2] },
      { name: 'Ward PET', modality: 'PET', method: 'bsrem', settings: { subsets: 4 }, units: 'suv' },
    ],
  })

  for (const [method, text] of Object.entries(MEASURED)) {
    await app.show(page, jobBy(method))
    await textOf(page.locator('[aria-label=Measurements][aria-busy=false]')).toMatch(text)
    await shot(page, `released-${method}`)
  }
  await app.show(page, { id: jobBy('fbp').inputId })
  await expect.poll(() => page.getByRole('radio', { name: /^Quiet rod/ }).isChecked(), PATIENCE).toBe(true)
  await shot(page, 'released-set-up')

  await app.until(({ jobs }) => jobs.find(({ id, sent }) => id === jobBy('fbp').id && sent))
  const arrived = readDicom(filesIn(archive)).sort((a, b) => a.InstanceNumber - b.InstanceNumber)
  const [entry] = filesIn(released('settings/send-queue'))
  expect(arrived).toEqual(readDicom([join(entry, '0.dcm'), join(entry, '1.dcm')]))
  expect(arrived[0].PatientName).toBe('Müller^Zoë')
  await expect.poll(() => readdirSync(join(env.SINOPTIC_HOME, 'send-queue')), PATIENCE).toEqual([])
})

test('its results export and run again to the same values, and its unfinished job is finished', async () => {
  const folder = scratchFolder()
  restoreSettings(folder)
  vi.stubEnv('SINOPTIC_HOME', folder)
  onTestFinished(() => void vi.unstubAllEnvs())
  const { session, done } = openSession(join(folder, 'workspace'))
  const mapsOf = (id: string) => loadResult(session.jobs.finished(id).folder).maps

  // This `pwls` stopped far from its minimum, and today's takes another path there.
  for (const [method, tolerance] of Object.entries({ pwls: 0.04, 'dual-energy': 1e-3, bsrem: 1e-3 })) {
    const [old, destination] = [storedMaps(method), join(folder, method)]
    const filing = { patientName: 'Phantom^Small', patientId: method }
    await session.exports.write(jobBy(method).id, { destination, format: 'dicom', filing })
    const exported = readDicom(filesIn(join(destination, old[0].name))).flatMap(({ values }) => values)
    const sorted = (values) => Float32Array.from(values).sort()
    expect(relativeGap(sorted(exported), sorted(old[0].values)), method).toBeLessThan(1e-3)

    const again = await runAgain(session, jobBy(method).id)
    await done(again)
    expect(session.jobs.get(again).result.settings.softenEdges).toBeFalsy()
    for (const { name, values } of old) {
      const map = mapsOf(again).find((other) => other.name === name)
      expect.soft(relativeGap(map.values, values), `${method} ${name}`).toBeLessThan(tolerance)
    }
  }

  const resumed = await runAgain(session, jobBy('sirt').id)
  await done(resumed)
  // A row of 6 mm voxels through the water. Unsmoothed, 300 iterations leave much noise in each.
  const water = [...mapsOf(resumed)[0].values.slice(13 * 24 + 6, 13 * 24 + 18)]
  expect(Math.abs(water.reduce((sum, value) => sum + value) / water.length)).toBeLessThan(100)
})
