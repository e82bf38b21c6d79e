import { addRun, bytes } from '../lanes'
import { gatherColumn, listVoxels, scatterColumn } from './across'
import { alongLine, loadPlanes, middleDepth, sampleColumn, spreadSamples, storePlanes } from './axial'
import { Bin, LineJob, LineView, recordAt } from './job'
import { closeTimes, exchangeTimes } from './times'

// @inline
function planesOf(job: LineJob, view: i32, bin: i32): usize {
  return job.sinogram + bytes((view * max(job.timeBins, 1) * job.binCount + bin) * job.planeCount)
}

/** A task is one view. */
export function forwardLines(job: LineJob, task: i32, thread: i32): void {
  const list = job.scratch + <usize>thread * job.scratchBytes
  const column = list + job.columnAt
  const samples = list + job.samplesAt
  const view = recordAt<LineView>(job.views, task)
  const alongY = view.axis === 0
  const rows = alongY ? job.ny : job.nx
  const slabRows = alongY ? job.slabRowsY : job.slabRowsX
  const cellRows = alongY ? job.cellRowsY : job.cellRowsX
  const rowBytes = 4 * job.nz * (alongY ? job.nx : 1)
  const voxelBytes = 4 * job.nz * (alongY ? 1 : job.nx)
  for (let index = 0; index < job.binCount; index++) {
    const bin = recordAt<Bin>(job.bins, index)
    const planes = planesOf(job, task, index)
    for (let cell = -(<i32>view.phase); cell < rows; cell += cellRows) {
      const cellEnd = min(cell + cellRows, rows)
      let met = false
      for (let slab = cell; slab < cellEnd; slab += slabRows) {
        const first = max(slab, 0)
        const last = min(slab + slabRows, rows)
        const end = listVoxels(job, view, bin, first, last, job.volume, rowBytes, voxelBytes, list)
        if (end === list) continue
        met = true
        gatherColumn(list, end, column, job.nz)
        sampleColumn(job, alongLine(view, bin, first, last), column, samples)
      }
      if (!met) continue
      if (job.timeBins === 0) storePlanes(job, view, bin, samples, planes)
      else exchangeTimes(job, view, bin, middleDepth(view, bin, max(cell, 0), cellEnd), samples, planes, false)
    }
    closeTimes(job, view, bin, samples, planes, false)
  }
}

/** A task is a strip of rows, which it sums in memory of its own over all the views of one axis. */
export function backLines(job: LineJob, task: i32, thread: i32): void {
  const list = job.scratch + <usize>thread * job.scratchBytes
  const column = list + job.columnAt
  const samples = list + job.samplesAt
  const strip = list + job.stripAt
  const alongY = job.axis === 0
  const rows = alongY ? job.ny : job.nx
  const width = alongY ? job.nx : job.ny
  const slabRows = alongY ? job.slabRowsY : job.slabRowsX
  const cellRows = alongY ? job.cellRowsY : job.cellRowsX
  const firstRow = task * job.rowsPerTask
  const endRow = min(firstRow + job.rowsPerTask, rows)
  const voxelBytes = 4 * ((job.nz + 15) & ~15)
  const rowBytes = width * voxelBytes
  const origin = strip - <usize>(firstRow * rowBytes)
  memory.fill(strip, 0, (endRow - firstRow) * rowBytes)

  for (let turn = 0; turn < job.viewCount; turn++) {
    const view = recordAt<LineView>(job.views, turn)
    if (<i32>view.axis !== job.axis) continue
    const firstCell = firstRow - ((firstRow + <i32>view.phase) % cellRows)
    const firstSlab = firstRow - ((firstRow + <i32>view.phase) % slabRows)
    for (let index = 0; index < job.binCount; index++) {
      const bin = recordAt<Bin>(job.bins, index)
      const planes = planesOf(job, turn, index)
      for (let cell = firstCell; cell < endRow; cell += cellRows) {
        const cellEnd = min(cell + cellRows, rows)
        let met = false
        for (let slab = max(cell, firstSlab); slab < min(cellEnd, endRow); slab += slabRows) {
          const last = min(slab + slabRows, rows)
          const from = max(slab, firstRow)
          const end = listVoxels(job, view, bin, from, min(last, endRow), origin, rowBytes, voxelBytes, list)
          if (end === list) continue
          if (!met && job.timeBins === 0) loadPlanes(job, view, bin, samples, planes)
          else if (!met)
            exchangeTimes(job, view, bin, middleDepth(view, bin, max(cell, 0), cellEnd), samples, planes, true)
          met = true
          spreadSamples(job, alongLine(view, bin, max(slab, 0), last), column, samples)
          scatterColumn(list, end, column, job.nz)
        }
      }
      closeTimes(job, view, bin, samples, planes, true)
    }
  }

  for (let row = firstRow; row < endRow; row++) {
    for (let across = 0; across < width; across++) {
      const voxel = alongY ? row * job.nx + across : across * job.nx + row
      addRun(job.volume + bytes(voxel * job.nz), origin + <usize>(row * rowBytes + across * voxelBytes), job.nz)
    }
  }
}
