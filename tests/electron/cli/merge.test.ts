import { readdirSync, truncateSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { loadParts } from '../../../electron/cluster/stored-part'
import { sinoptic } from '../../support/command-line'
import { ctSeries, writeDicom } from '../../support/dicom-series'
import { scratchFolder } from '../../support/scratch'
import { readDicom } from '../../support/written-results'

test('parts in any format and order become one series of their patient, and no other set does', () => {
  const folder = scratchFolder()
  const depths = [0, 2, 4, 6, 8]
  const header = { SeriesDescription: 'Chest', FrameOfReferenceUID: '1.2.3.3' }
  const series = (name, changes) => ctSeries(join(folder, name), depths, { ...header, ...changes })
  writeDicom([...series('rita'), ...series('otto', { PatientName: 'Other^Otto', PatientID: 'P2' })])
  function make(input: string, out: string, ...flags: string[]) {
    const { status, stderr } = sinoptic(folder, 'reconstruct', input, '--protocol', 'Low dose', '--out', out, ...flags)
    expect(status, stderr).toBe(0)
  }
  make('rita', 'whole')
  make('rita', 'a', '--part', '1/2', '--format', 'nii')
  make('rita', 'b', '--part', '2/2')
  make('otto', 'other', '--part', '2/2', '--format', 'npy')
  make('rita', 'stronger', '--part', '2/2', '--format', 'npy', '--set', 'level=5')
  expect(sinoptic(folder, 'merge', 'b', 'a', '--out', 'joined').status).toBe(0)

  const filesOf = (name: string) =>
    readdirSync(join(folder, name, 'image')).map((file) => join(folder, name, 'image', file))
  const images = readDicom(['whole', 'joined', 'b'].flatMap(filesOf))
  const [whole, joined, part] = [images.slice(0, 5), images.slice(5, 10), images.slice(10)]
  const lasting = (image) =>
    Object.entries(image).filter(
      ([key]) => !/^(SOPInstanceUID|Series(InstanceUID|Number)|(Series|Content)(Date|Time))$/.test(key),
    )
  expect(joined.map(lasting)).toEqual(whole.map(lasting))
  expect(joined[4]).toMatchObject({ PatientName: 'Ramp^Rita', SeriesDescription: 'Chest, Low dose', InstanceNumber: 5 })
  expect(new Set(joined.map((image) => image.SeriesInstanceUID)).size).toBe(1)
  expect(part.map((image) => image.ImagePositionPatient[2])).toEqual([4, 6, 8])
  expect(part[0].SeriesDescription).toBe('Chest, Low dose, part 2 of 2')

  expect(sinoptic(folder, 'merge', 'b', '--out', 'refused')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/Part 1 of 2 is missing/),
  })
  const loading = (...names: string[]) => expect(() => loadParts(names.map((name) => join(folder, name))))
  loading('a', 'b', 'a').toThrow(/both part 1/)
  loading('a', 'other').toThrow(/different patients/)
  loading('a', 'stronger').toThrow(/different methods, settings or grids/)
  loading('a', 'whole').toThrow(/whole is not a part/)
  truncateSync(join(folder, 'b', '.part', 'map-0.f32'), 100)
  loading('a', 'b').toThrow(/damaged/)
  expect(readdirSync(folder).filter((name) => /refused|unfinished/.test(name))).toEqual([])
})
