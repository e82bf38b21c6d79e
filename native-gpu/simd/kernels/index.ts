// AssemblyScript. A kernel takes (job, task, thread), and tasks write to separate memory.
export { back } from './back'
export { filterColumns, transformTaps } from './filter'
export { forward } from './forward'
export { backLines, forwardLines } from './lines/project'
export { slantView } from './obliquity'
export { backTurnedCone } from './turned-cone'
export { turnRow, unturnRow } from './turns'

export function clear(address: usize, bytes: usize): void {
  memory.fill(address, 0, bytes)
}
