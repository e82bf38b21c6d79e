import { Hono } from 'hono'
import * as z from 'zod'
import { InputError } from '../../core/base/errors'
import { captureSchema } from '../../core/data/review/capture'
import { LONGEST_NAME, MEASUREMENT_KINDS, MAX_MEASUREMENTS, pointCount } from '../../core/data/review/measurement'
import type { Session } from '../session/session'
import { streamSlices } from '../workspace/kept-result'
import { binary, body } from './messages'

const slicesMessage = z.strictObject({
  map: z.int().min(0),
  slices: z.array(z.int().min(0)).min(1).max(4096),
  suv: z.boolean().optional(),
})

const captureMessage = z.strictObject({ title: z.string().min(1).max(200), capture: captureSchema })

const vector = z.tuple([z.number(), z.number(), z.number()]).readonly()

const measurement = z
  .strictObject({
    number: z.int().positive(),
    kind: z.enum(MEASUREMENT_KINDS),
    name: z.string().max(LONGEST_NAME, `A name can have at most ${LONGEST_NAME} characters.`).optional(),
    threshold: z.number().min(1).max(100).optional(),
    points: z.array(vector).readonly(),
    plane: z.strictObject({ across: vector, down: vector }),
  })
  .refine(({ kind, points }) => points.length === pointCount(kind), 'A measurement has the wrong number of points.')

const measurementsMessage = z.strictObject({
  measurements: z
    .array(measurement)
    .max(MAX_MEASUREMENTS, `A result can have at most ${MAX_MEASUREMENTS} measurements.`)
    .readonly(),
})

/** What the viewer reads and keeps, by the id of a finished job. */
export const reviewRoutes = (session: Session) =>
  new Hono()
    .post('/:id/slices', body(slicesMessage), (c) => {
      const { result, folder } = session.jobs.finished(c.req.param('id'))
      const { map, slices, suv } = c.req.valid('json')
      const grid = result.maps.at(map)?.grid
      if (!grid || slices.some((slice) => slice >= grid.size[2])) throw new InputError('The result has no such slice.')
      const { asSuv } = result.maps[map]
      if (suv && !asSuv) throw new InputError('The result cannot be shown as SUV.')
      return binary(streamSlices(folder, map, grid, slices, suv ? asSuv : undefined))
    })
    .post('/:id/capture', body(captureMessage), (c) =>
      c.json({ id: session.derived.capture(c.req.param('id'), c.req.valid('json')) }),
    )
    .post('/:id/measurements', body(measurementsMessage), (c) => {
      const id = c.req.param('id')
      session.jobs.finished(id)
      session.jobs.update(id, c.req.valid('json'))
      return c.json({})
    })
