import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { getRequestListener } from '@hono/node-server'
import { InputError, messageOf } from '../../core/base/errors'
import { keepAwake } from '../files/keep-awake'
import { Access } from '../session/access'
import { Session } from '../session/session'
import { stayAwakeForWork } from '../session/stay-awake'
import { launchInNode } from '../workers/node-launcher'
import { createApp } from './app'
import { loopbackGuard } from './guard'

function cannotListen(error: unknown, port: number): InputError {
  const { code } = error as NodeJS.ErrnoException
  const cause = code === 'EADDRINUSE' ? 'is in use' : `cannot be used (${messageOf(error)})`
  return new InputError(`Port ${port} ${cause}. Choose another with --port, or leave that out to get a free one.`)
}

/** Serves the app on loopback until the process is told to stop. Port 0 is any free one. */
export async function serve(input: string | undefined, port: number): Promise<void> {
  const session = new Session(launchInNode)
  const token = randomBytes(24).toString('base64url')
  const app = createApp(session, { startFolder: process.cwd(), access: new Access(true), guard: loopbackGuard(token) })
  const server = createServer(getRequestListener(app.fetch))
  process.on('exit', () => session.close())
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(0))

  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error) => Promise.reject(cannotListen(error, port)))
  if (input !== undefined) {
    const { id, read } = session.openAndShow(input)
    await read
    const { error, needsSetUp, scan } = session.inputs.get(id)
    if (error && !needsSetUp) {
      if (!scan) session.inputs.remove(id)
      server.close()
      throw new InputError(error)
    }
  }
  session.pacs.outbox.start()
  session.receiving.start()
  stayAwakeForWork(session, keepAwake)
  console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}/?token=${token}`)
  console.error('Open this address in a browser. Ctrl+C stops Sinoptic; studies and results are kept.')
}
