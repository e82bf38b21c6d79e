import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { Audit, latestEvents } from '../../../electron/receiving/audit'
import { applyDecisions } from '../../../electron/receiving/decisions'
import { ReceivingService } from '../../../electron/session/receiving-service'
import { scratchFolder } from '../../support/scratch'

test('what the first release of the node stored opens whole, and its decision is carried out', () => {
  const home = scratchFolder()
  cpSync(join(__dirname, '../../stored/receiving-1'), home, { recursive: true })
  vi.stubEnv('SINOPTIC_HOME', home)
  const service = new ReceivingService(undefined, () => 0)
  const { settings, rules, series, troubles } = service.view
  expect([settings.port, rules.callers, rules.rules[0].when.thickness, troubles]).toEqual([
    11112,
    ['CT1@127.0.0.1'],
    { max: 3 },
    [],
  ])
  expect(series).toMatchObject([
    { stage: 'held', patient: { patientId: 'P1' }, reasons: [expect.stringMatching(/1 slice is missing/)] },
  ])
  expect(latestEvents(1)).toMatchObject([{ event: 'held', from: 'CT1@127.0.0.1' }])
  applyDecisions(service.ledger, new Audit())
  expect(service.view.series[0].status).toBe('About to be sent')
})
