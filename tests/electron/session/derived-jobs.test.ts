import { join } from 'node:path'
import { expect, test } from 'vitest'
import { serveApp } from '../../support/app'
import { appAt } from '../../support/app-api.mjs'
import { ctSeries, writeDicom } from '../../support/dicom-series'

test('a scanner’s series is reformatted as it is, and a reformat waits for the job that it is cut from', async () => {
  const { folder, address } = await serveApp()
  const app = appAt(address)
  writeDicom(ctSeries(join(folder, 'series'), [0, 2, 4, 6], { KVP: 120 }))
  const { id: inputId } = await app.open(join(folder, 'series'))
  const ended = (title: string) =>
    app.until(({ jobs }) => jobs.findLast((job) => job.title === title && (job.result ?? job.error)))
  const reformat = { plane: 'axial', thickness: 4 }
  const outputs = [
    { name: 'Quiet', recipe: { method: 'adaptive-filter' } },
    { name: 'Quiet, thick', from: 'Quiet', reformat },
    { name: 'Thick', reformat },
  ]
  await app.call('jobs/outputs', { inputId, device: 'cpu', outputs })
  const [thick, quiet] = [await ended('Thick'), await ended('Quiet, thick')]
  expect([thick, quiet].map(({ result }) => result.maps[0].grid.size[2])).toEqual([2, 2])
  expect([thick, quiet].map(({ result }) => result.derivation.includes('adaptive-filter'))).toEqual([false, true])

  await app.call('jobs/reformat', { inputId, reformat: { ...reformat, range: [500, 600] } })
  await expect(ended('Axial 4 mm')).rejects.toThrow('The range misses the images')
})
