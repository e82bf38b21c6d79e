import { Hono } from 'hono'
import * as z from 'zod'
import { beamSchema } from '../../core/physics/beam-schema'
import type { Access } from '../session/access'
import type { Session } from '../session/session'
import { deletePreset, listPresets, savePreset, scannerSchema } from '../settings/presets'
import { loadUserMaterials } from '../settings/user-materials'
import { body, pathText } from './messages'

const named = z.strictObject({ name: z.string().max(200, 'That name is too long.') })

const waterScan = z.strictObject({ source: pathText, beam: beamSchema.optional(), kVp: z.number().optional() })

export const spectrumRoutes = (session: Session, access: Access) =>
  new Hono()
    .get('/library', (c) => c.json({ materials: loadUserMaterials(), presets: listPresets() }))
    .post('/presets', body(named.extend({ beam: beamSchema, scanner: scannerSchema.optional() })), (c) => {
      const { name, beam, scanner } = c.req.valid('json')
      loadUserMaterials()
      savePreset(name, beam, scanner)
      session.inputs.presetsChanged()
      return c.json({})
    })
    .post('/presets/remove', body(named), (c) => {
      deletePreset(c.req.valid('json').name)
      session.inputs.presetsChanged()
      return c.json({})
    })
    .post('/water-fit', body(waterScan), async (c) => {
      const { source, ...start } = c.req.valid('json')
      return c.json(await session.run('fitWater', { source: access.check('read', source), ...start }))
    })
    .post('/inputs/:id', body(z.strictObject({ channel: z.int().min(0).max(4095), beam: beamSchema })), async (c) => {
      const { channel, beam } = c.req.valid('json')
      await session.inputs.setBeam(c.req.param('id'), channel, beam)
      return c.json({})
    })
    .post('/inputs/:id/calibration', body(z.strictObject({ use: z.boolean() })), async (c) => {
      await session.inputs.useCalibration(c.req.param('id'), c.req.valid('json').use)
      return c.json({})
    })
