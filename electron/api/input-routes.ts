import { randomUUID } from 'node:crypto'
import { Hono } from 'hono'
import * as z from 'zod'
import { DEVICE_CHOICES } from '../../core/data/job'
import { checkHoldsData } from '../../core/formats/scans/folders/holds-data'
import { isPhantom } from '../engine/phantom-input'
import { nodeFiles } from '../files/node-files'
import type { Access } from '../session/access'
import { sourcesAmong } from '../session/dropped'
import type { Session } from '../session/session'
import { draftSchema } from '../shared/draft'
import { pack } from '../shared/packet'
import { pathInCopy, receiveFile } from '../workspace/copies'
import { binary, body, checked, copyMessage, pathText, recipeMessage } from './messages'

const openMessage = z.strictObject({ sources: z.array(pathText).min(1) })

const question = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.enum(['projection', 'sinogram', 'image']), index: z.int().min(0), channel: z.int().min(0) }),
  z.strictObject({
    kind: z.literal('preview'),
    recipe: recipeMessage,
    device: z.enum(DEVICE_CHOICES),
    fullDetail: z.boolean(),
    coronal: z.boolean().optional(),
    beside: z.string().optional(),
  }),
])

const examineMessage = z.strictObject({ question, partnerId: z.string().optional() })

const imageMessage = z.strictObject({ index: z.int().min(0) })

const scanFormMessage = z.strictObject({ file: z.record(z.string(), z.unknown()) })

export function inputRoutes(session: Session, access: Access) {
  const { inputs, workspace } = session
  /** A folder that is plainly the wrong one gets no entry. Among others that open, it is passed over. */
  function openAll(sources: readonly string[]) {
    const refusals: unknown[] = []
    const ids = sources.flatMap((source) => {
      try {
        checkHoldsData(nodeFiles(), source)
      } catch (error) {
        refusals.push(error)
        return []
      }
      return inputs.open(source).id
    })
    if (ids.length === 0) throw refusals[0]
    return { id: ids[0] }
  }
  const isKnown = (source: string) => isPhantom(source) || inputs.all.some((input) => input.source === source)
  const freshSource = async (id: string) => inputs.sourceOf((await inputs.refresh(id)).id)
  return new Hono()
    .post('/', body(openMessage), (c) => {
      const paths = c.req
        .valid('json')
        .sources.map((source) => (isKnown(source) ? source : access.check('read', source)))
      return c.json(openAll(paths.length > 1 ? sourcesAmong(paths) : paths))
    })
    .put('/copies/file', async (c) => {
      // Names travel in a header, since they may be a patient's.
      const { id, paths } = checked(copyMessage, JSON.parse(decodeURIComponent(c.req.header('Sinoptic-File') ?? '0')))
      await receiveFile(pathInCopy(workspace, id, paths[0]), c.req.raw.body)
      return c.json({})
    })
    .post('/copies', body(copyMessage), (c) => {
      const { id, paths } = c.req.valid('json')
      return c.json(openAll(sourcesAmong(paths.map((names) => pathInCopy(workspace, id, names)))))
    })
    .post('/:id/refresh', async (c) => {
      await inputs.refresh(c.req.param('id'))
      return c.json({})
    })
    .post('/:id/draft', body(draftSchema), (c) => {
      inputs.update(c.req.param('id'), { draft: c.req.valid('json') })
      return c.json({})
    })
    .post('/:id/examine', body(examineMessage), async (c) => {
      const { question, partnerId } = c.req.valid('json')
      const input = await inputs.refresh(c.req.param('id'))
      const allowed =
        question.kind === 'preview' ? { ...question, recipe: access.checkRecipe(question.recipe, input) } : question
      return binary(pack(await session.previews.examine(input.id, allowed, partnerId)))
    })
    .post('/:id/header', body(imageMessage), async (c) =>
      c.json(
        await session.run('readImageHeader', { ...(await freshSource(c.req.param('id'))), ...c.req.valid('json') }),
      ),
    )
    .post('/:id/page', body(imageMessage), async (c) =>
      c.json(await session.run('readPage', { ...(await freshSource(c.req.param('id'))), ...c.req.valid('json') })),
    )
    .get('/:id/scan-form', async (c) => c.json(await session.run('readScanForm', inputs.sourceOf(c.req.param('id')))))
    .post('/:id/scan-form/preview', body(scanFormMessage), async (c) => {
      const { source } = inputs.get(c.req.param('id'))
      return c.json(await session.run('previewScanForm', { source, file: c.req.valid('json').file }))
    })
    .post('/:id/scan-form', body(scanFormMessage), async (c) => {
      const { id, source } = inputs.get(c.req.param('id'))
      const order = { source, file: c.req.valid('json').file, fallback: workspace.folderOf('copies', randomUUID()) }
      await inputs.move(id, await session.run('saveScanForm', order))
      return c.json({})
    })
    .delete('/:id', (c) => {
      session.removeInput(c.req.param('id'))
      return c.json({})
    })
}
