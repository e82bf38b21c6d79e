import { expect, test } from 'vitest'
import { idsOf, studyTree } from '../../../renderer/studies/study-tree'

const series = (id: string, patient: string, patientId: string, study: string) => ({
  ...{ id, name: `Series ${id}`, source: '', created: 1 },
  scan: { series: { patient, patientKey: `${patient}|${patientId}`, study, images: 'CT' } },
})

const inputs = [
  series('a', 'Müller Zoë', 'P1', 'Chest'),
  series('b', 'Müller Zoë', 'P2', 'Head'),
  series('c', 'Müller Zoë', 'P1', 'Chest'),
]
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
