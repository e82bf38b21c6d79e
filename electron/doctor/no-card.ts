import { whyNoCardOnLinux } from '../engine/node-gpu'
import { CRASHED_GRAPHICS, type Graphics } from '../shared/computer'

/** Why WebGPU offered no card, as far as can be told, and what to do. */
export function whyNoCard({ mode }: Pick<Graphics, 'mode'> = { mode: 'best' }): string {
  if (mode === 'disabled') return 'The app was started with --disable-gpu, so it uses no graphics card.'
  if (mode !== 'best') return `${CRASHED_GRAPHICS[mode]} Update the driver, then try the card again.`
  if (process.platform === 'linux') return whyNoCardOnLinux()
  const needs = process.platform === 'win32' ? 'Direct3D 12' : 'Metal'
  return `No graphics card with ${needs} was found. If this computer has one, update its driver. A remote desktop or a virtual machine may hide it.`
}
