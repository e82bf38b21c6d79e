import { openWebGpu } from '../../../native-gpu/webgpu/backend'
import { hostBackend } from './backend-host'
import type { Call } from './calls'

window.onmessage = ({ ports: [port] }) => {
  const take = hostBackend(
    async (options) => navigator.gpu && openWebGpu(navigator.gpu, options),
    (reply) => port.postMessage(reply),
  )
  port.onmessage = ({ data }: MessageEvent<Call>) => take(data)
}
