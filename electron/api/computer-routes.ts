import { Hono } from 'hono'
import * as z from 'zod'
import { InputError } from '../../core/base/errors'
import { DEVICE_CHOICES } from '../../core/data/job'
import type { Session } from '../session/session'
import { recordGraphics } from '../settings/graphics'
import type { Graphics } from '../shared/computer'
import { body } from './messages'

/** Only the desktop app has `graphics`. */
export const computerRoutes = (session: Session, graphics?: Graphics) =>
  new Hono()
    .post('/check', body(z.strictObject({ device: z.enum(DEVICE_CHOICES) })), async (c) =>
      c.json(await session.run('checkComputer', { device: c.req.valid('json').device, graphics })),
    )
    .post('/try-card', (c) => {
      if (recordGraphics({ mode: 'best' })) return c.json({})
      throw new InputError("That could not be saved. Delete graphics.json in Sinoptic's settings folder.")
    })
