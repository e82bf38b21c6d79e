import { Hono } from 'hono'
import * as z from 'zod'
import { beyondLimits } from '../../core/data/review/water-limits'
import type { Access } from '../session/access'
import type { Session } from '../session/session'
import { limitsFor, limitsSchema, listChecks, recordCheck, saveLimits } from '../settings/water-checks'
import { discardUnusedCopies, pathInCopy } from '../workspace/copies'
import { body, copyMessage, pathText } from './messages'

const checkMessage = z.union([
  z.strictObject({ sources: z.array(pathText).min(1) }),
  z.strictObject({ copy: copyMessage }),
  z.strictObject({ inputId: z.string() }),
])

/** `checkId` names the check whose scanner and technique the noise limit is for. It is judged again. */
const limitsMessage = z.strictObject({ limits: limitsSchema, checkId: z.string().optional() })

export function qaRoutes(session: Session, access: Access) {
  const { inputs, workspace } = session

  async function check(asked: z.infer<typeof checkMessage>) {
    if ('sources' in asked) {
      return session.run('checkWater', { sources: asked.sources.map((path) => access.check('read', path)) })
    }
    if ('inputId' in asked) {
      const { source, scan } = inputs.get(asked.inputId)
      return session.run('checkWater', { sources: [source], series: scan?.series?.id })
    }
    const { id, paths } = asked.copy
    try {
      return await session.run('checkWater', { sources: paths.map((names) => pathInCopy(workspace, id, names)) })
    } finally {
      const used = inputs.all.map(({ source }) => source)
      discardUnusedCopies(workspace, [id], used)
    }
  }

  const recorded = (id?: string) => (id ? listChecks().find((one) => one.id === id) : undefined)

  return new Hono()
    .get('/checks', (c) => c.json(listChecks()))
    .post('/checks', body(checkMessage), async (c) => c.json(await check(c.req.valid('json'))))
    .get('/limits', (c) => c.json(limitsFor(recorded(c.req.query('checkId')))))
    .post('/limits', body(limitsMessage), (c) => {
      const { limits, checkId } = c.req.valid('json')
      const shown = recorded(checkId)
      saveLimits(limits, shown && { scanner: shown.scanner, technique: shown.technique })
      if (shown) recordCheck({ ...shown, limits, passed: beyondLimits(shown, limits).length === 0 })
      return c.json({})
    })
}
