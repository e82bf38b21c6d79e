// AssemblyScript. A kernel takes (job, task, thread), and tasks write to separate memory.
export { back } from './back'
export { filterColumns, transformTaps } from './filter'
export { forward } from './forward'
export { gatherLayers } from './helix/gather'
export { fillLayers } from './helix/layers'
export { backEvents, forwardEvents } from './lines/events'
export { backLines, forwardLines } from './lines/project'
export { slantView } from './obliquity'
export { backTurnedCone } from './turned-cone'
export { turnRow, unturnRow } from './turns'

export function clear(address: usize, bytes: usize): void {
  memory.fill(address, 0, bytes)
}

/** The job is an address, a size and the size of a task's part. */
export function clearPart(job: usize, task: i32): void {
  const start = <usize>task * load<usize>(job, 8)
  memory.fill(load<usize>(job) + start, 0, min(load<usize>(job, 8), load<usize>(job, 4) - start))
}
