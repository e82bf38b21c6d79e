import { expect, test } from 'vitest'
import { identityOf } from '../../../electron/shared/identity'
import { idsOf, studyTree } from '../../../renderer/studies/study-tree'

const series = (id: string, PatientID: string, StudyDescription: string, more = {}) => ({
  ...{ id, name: `Series ${id}`, source: '', created: 1 },
  scan: {
    series: { images: 'CT' },
    identity: identityOf({ PatientName: 'Müller^Zoë', PatientID, StudyDescription, StudyInstanceUID: '1', ...more }),
  },
})

const inputs = [series('a', 'P1', 'Chest'), series('b', 'P2', 'Head'), series('c', 'P1', 'Chest')]
const jobs = ['Low dose', 'Iodine map'].map((title) => ({ id: title, title, inputId: 'a', recipe: {} }))

test('namesakes stay apart, and the latest opened patient comes first', () => {
  const tree = studyTree(inputs, jobs, '')
  expect(tree.map(({ studies }) => studies.map(({ title }) => title))).toEqual([['Chest'], ['Head']])
  expect(idsOf(tree)).toEqual(['a', 'Low dose', 'Iodine map', 'c', 'b'])
})

test('a search needs every word, in any case and without accents', () => {
  const found = (words: string) => idsOf(studyTree(inputs, jobs, words))
  expect(found('MULLER p2')).toEqual(['b'])
  expect(found('zoe iodine')).toEqual(['a', 'Iodine map'])
  expect(found('head iodine')).toEqual([])
})

test('two studies of one day have a heading each, and their series follow their numbers', () => {
  const early = { StudyDate: '20240305', StudyTime: '092811', AccessionNumber: 'A77' }
  const late = { StudyDate: '20240305', StudyTime: '093400', StudyInstanceUID: '2' }
  const day = [
    series('late', 'P1', 'Head', late),
    series('ten', 'P1', 'Head', { ...early, SeriesNumber: 10 }),
    series('two', 'P1', 'Head scan', { ...early, SeriesNumber: 2 }),
  ]
  const tree = studyTree(day, [], '')
  expect(tree[0].studies.map(({ title }) => title)).toEqual([
    '2024-03-05 09:34 · Head',
    '2024-03-05 09:28 · Head · Accession A77',
  ])
  expect(idsOf(tree)).toEqual(['late', 'two', 'ten'])
  expect(idsOf(studyTree(day, [], 'a77'))).toEqual(['two', 'ten'])
})

test('a series that the first release stored keeps its patient', () => {
  const stored = { id: 'old', scan: { series: { patientKey: 'Müller^Zoë|P1|', study: '2020-01-01 Chest' } } }
  const [{ person, studies }] = studyTree([stored, inputs[0]], [], '')
  expect([person.patientId, studies.length]).toEqual(['P1', 2])
})
