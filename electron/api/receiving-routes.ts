import { Hono } from 'hono'
import * as z from 'zod'
import { InputError } from '../../core/base/errors'
import { latestEvents } from '../receiving/audit'
import { ACTIONS } from '../receiving/decisions'
import { resultPath, sourcePath } from '../receiving/record'
import { protocolNames } from '../receiving/rules-file'
import type { Access } from '../session/access'
import { nodeSettingsSchema } from '../session/receiving-service'
import type { Session } from '../session/session'
import { rulesSchema } from '../shared/rules'
import { body, filingMessage } from './messages'

const SHOWN_EVENTS = 300

const decisionMessage = z.strictObject({
  id: z.string(),
  state: z.string(),
  action: z.enum(ACTIONS),
  filing: filingMessage.optional(),
})

const openMessage = z.strictObject({ id: z.string(), what: z.enum(['source', 'result']) })

export function receivingRoutes({ receiving, inputs }: Session, access: Access) {
  /** A path that is in use already need not be chosen again. */
  const allowed = (path: string, inUse: readonly unknown[]) =>
    inUse.includes(path) ? path : access.check('read', path)

  return new Hono()
    .get('/', (c) => c.json(receiving.view))
    .get('/audit', (c) => c.json(latestEvents(SHOWN_EVENTS)))
    .post('/settings', body(nodeSettingsSchema), async (c) => {
      const { tls, ...settings } = c.req.valid('json')
      const inUse = Object.values(receiving.settings.tls ?? {})
      const files = Object.entries(tls ?? {}).map(([key, path]) => [key, path && allowed(path, inUse)])
      await receiving.configure({ ...settings, tls: tls && Object.fromEntries(files) })
      return c.json({})
    })
    .post('/rules', body(rulesSchema), (c) => {
      const [wanted, old] = [c.req.valid('json'), receiving.file.read()]
      const known = [...protocolNames(), ...old.rules.map(({ protocol }) => protocol)]
      const rules = wanted.rules.map((rule) => ({ ...rule, protocol: allowed(rule.protocol, known) }))
      receiving.file.save({ ...wanted, rules, watch: wanted.watch.map((folder) => allowed(folder, old.watch)) })
      return c.json({})
    })
    .post('/decide', body(decisionMessage), (c) => {
      receiving.decide(c.req.valid('json'))
      return c.json({})
    })
    .post('/open', body(openMessage), (c) => {
      const { id, what } = c.req.valid('json')
      const record = receiving.ledger.get(id)
      const path = record && (what === 'result' ? resultPath(record) : sourcePath(record))
      if (!path) throw new InputError('These images are no longer here.')
      return c.json({ id: inputs.open(path).id })
    })
}
