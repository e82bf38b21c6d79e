import { expect, test } from 'vitest'
import { offersFor } from '../../../renderer/setup/offers'

const input = (name, energy, start) => ({
  ...{ id: name, name },
  scan: {
    methods: [{ name: 'decompose', settings: {} }],
    beams: [],
    series: { patientKey: 'P', energy, acquisition: { times: [start, start + 4], monoenergetic: true } },
  },
})

test('only another energy of the same scan is offered as a partner', () => {
  const [early, late, partner] = [
    input('Early', '55 keV', 0),
    input('Late', '70 keV', 45),
    input('Partner', '90 keV', 0),
  ]
  expect(offersFor(early, early.scan, [early, late, partner], []).partners).toEqual([partner])
  expect(offersFor(early, early.scan, [early, late], []).methods[0].refusal).toMatch(/“Late” were acquired 45 s apart/)
})
