import { cpSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { ctSeries, writeDicom } from '../../support/dicom-series'
import { scratchFolder } from '../../support/scratch'
import { openSession } from '../../support/session'

test('a series is listed once, from wherever most of it lies, and other images under its UID are kept', async () => {
  const folder = scratchFolder()
  const at = (name: string) => join(folder, name)
  const [first] = writeDicom([...ctSeries(at('whole'), [0, 1, 2]), ...ctSeries(at('rest'), [3, 4, 5])])
  cpSync(at('whole'), at('copy'), { recursive: true })
  const { session, open } = openSession()
  const listed = () => session.inputs.all.map(({ source, scan }) => [source, scan.series.slices])

  const id = await open(first)
  expect(session.inputs.get(await open(at('whole'))).id).toBe(id)
  await open(at('copy'))
  expect(listed()).toEqual([[at('whole'), 3]])
  rmSync(at('whole'), { recursive: true })
  await open(at('copy'))
  await open(at('rest'))
  expect(listed()).toEqual([
    [at('copy'), 3],
    [at('rest'), 3],
  ])
  expect(session.inputs.all[0].id).toBe(id)
})
