import { app, dialog, type BrowserWindow } from 'electron'
import { version } from '../../package.json'
import { GRAPHICS_MODES, graphicsRecord, recordGraphics, type GraphicsRecord } from '../settings/graphics'
import { CRASHED_GRAPHICS, type Graphics } from '../shared/computer'
import { graphicsSwitches } from './graphics-switches'

const BUILD = `${version} ${process.versions.electron}`

/** Two crashes this close together are the driver's doing, and not one job's. */
const CRASH_SPAN_S = 60

function lowered(record: GraphicsRecord): GraphicsRecord {
  const mode = GRAPHICS_MODES[GRAPHICS_MODES.indexOf(record.mode) + 1]
  return mode ? { build: BUILD, mode, untold: true } : { ...record, starting: undefined }
}

function recordForThisStart(): GraphicsRecord {
  const last = graphicsRecord()
  if (last.build !== BUILD) return { build: BUILD, mode: 'best' }
  return last.starting ? lowered(last) : last
}

/**
 * Asks Chromium for the fastest card. A driver that cannot bear that may crash the GPU process or the whole app, so
 * each such failure lowers what the next start asks for. It must be made before the app is ready.
 */
export class GraphicsGuard {
  readonly graphics: Graphics
  private readonly record = recordForThisStart()
  private lastCrash = -Infinity
  private gaveUp = false
  private restarting = false

  constructor() {
    const { commandLine } = app
    const mode = commandLine.hasSwitch('disable-gpu') ? 'disabled' : this.record.mode
    const given = (name: string) => commandLine.getSwitchValue(name)
    const { platform, env } = process
    const switches = mode === 'disabled' ? {} : graphicsSwitches(mode, { platform, env, given })
    for (const [name, value] of Object.entries(switches)) {
      if (value) commandLine.appendSwitch(name, value)
      else commandLine.appendSwitch(name)
    }
    if (mode === 'none') app.disableHardwareAcceleration()
    this.graphics = {
      mode,
      switches: Object.entries(switches).map(([name, value]) => `--${name}${value && `=${value}`}`),
    }
    app.on('child-process-gone', (_, { type, reason }) => type === 'GPU' && reason === 'crashed' && this.crashed())
  }

  /** Whether a restart would lose work. */
  isBusy = () => false

  /** Runs the rest of the start. If the process dies before that has settled, the next start finds the mark. */
  async during(start: () => Promise<BrowserWindow>): Promise<void> {
    const save = (change: Partial<GraphicsRecord>) => this.gaveUp || recordGraphics({ ...this.record, ...change })
    const unmark = () => save({})
    save({ starting: true })
    process.once('exit', unmark)
    // A restart breaks off the page's loading. A box about that would hold the restart up until someone closed it.
    const window = await start().catch((error: unknown) => (this.restarting ? undefined : Promise.reject(error)))
    if (!window) return
    process.off('exit', unmark)
    save({ untold: undefined })
    if (!this.record.untold || this.record.mode === 'best') return
    void dialog.showMessageBox(window, {
      type: 'warning',
      message: 'Sinoptic has started with safer graphics settings.',
      detail: `${CRASHED_GRAPHICS[this.record.mode]} Jobs may be slower, and give the same results. See Help > This Computer.`,
    })
  }

  private crashed(): void {
    const [before, now] = [this.lastCrash, process.uptime()]
    this.lastCrash = now
    if (now - before > CRASH_SPAN_S || this.gaveUp || ['none', 'disabled'].includes(this.graphics.mode)) return
    // Unless it is saved, a restart would only do the same again.
    this.gaveUp = recordGraphics(lowered(this.record))
    if (!this.gaveUp || now > CRASH_SPAN_S || this.isBusy()) return
    this.restarting = true
    // An AppImage's own folder goes when it ends.
    app.relaunch(process.env.APPIMAGE ? { execPath: process.env.APPIMAGE, args: process.argv.slice(1) } : undefined)
    app.exit(0)
  }
}
