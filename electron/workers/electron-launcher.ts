import { BrowserWindow, MessageChannelMain, utilityProcess, type MessagePortMain } from 'electron'
import { built, SOLVER } from '../files/paths'
import type { GpuRequest, Launcher, WorkerMessage } from './protocol'

/** WebGPU lives in pages. When this one goes, so does its end of the port, which tells the solver. */
function openGpuWindow(port: MessagePortMain): () => void {
  const window = new BrowserWindow({
    show: false,
    webPreferences: {
      preload: built('gpu', 'preload.js'),
      sandbox: true,
      contextIsolation: true,
      backgroundThrottling: false,
      spellcheck: false,
    },
  })
  window
    .loadFile(built('gpu', 'index.html'))
    .then(() => window.webContents.postMessage('solver-port', null, [port]))
    .catch(() => port.close())
  return () => void (window.isDestroyed() || window.destroy())
}

export const launchInElectron: Launcher = (assignment, { onMessage, onExit }) => {
  const child = utilityProcess.fork(SOLVER, [], { serviceName: 'Sinoptic solver' })
  // Previews open one for each choice of device.
  const gpuWindowClosers: (() => void)[] = []
  let killed = false
  let exited = false
  let ended = false

  function end() {
    if (ended) return
    ended = true
    for (const close of gpuWindowClosers) close()
    onExit()
  }

  /** Electron's own `kill` only asks, which a process that is still starting does not hear. */
  function terminate() {
    try {
      if (child.pid !== undefined && !exited) process.kill(child.pid, 'SIGKILL')
    } catch {
      // It has ended by itself.
    }
  }

  const spawned = new Promise<void>((resolve) => child.once('spawn', resolve))
  const tell = (message: object) => void spawned.then(() => (killed ? terminate() : child.postMessage(message)))
  tell(assignment)
  child.once('exit', () => {
    exited = true
    end()
  })
  child.on('message', (message: WorkerMessage | GpuRequest) => {
    if (killed || ended) return
    if (message.type !== 'need-gpu') return onMessage(message)
    const { port1, port2 } = new MessageChannelMain()
    gpuWindowClosers.push(openGpuWindow(port1))
    child.postMessage(null, [port2])
  })
  function kill() {
    killed = true
    terminate()
    // Not every version of Electron reports the exit of a process that it was told to kill.
    setImmediate(end)
  }
  return { tell, kill }
}
